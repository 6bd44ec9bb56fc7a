/**
 * NT security descriptors, to and from a file's owner, group and {@link cairn.api.fs.Acl}.
 *
 * <p>{@code SecurityDescriptor} is the wire format, and {@code Descriptors} gives it meaning.
 * Access is decided by the file system, never here.
 */
@NullMarked
package cairn.smb.security;

import org.jspecify.annotations.NullMarked;
