/**
 * What a client finds from the root handle on (RFC 8881 section 7).
 *
 * <p>Above the exports is a pseudo file system: {@code /}, {@code /vol}, and the directories of a
 * volume that lie on the way to an export. It is read-only, shows each client only the ways to the
 * exports that admit it, and tells nothing else about those directories. So its handles need no
 * seal. Inside an export, handles are those of version 3, and its rules are checked whenever one is
 * presented.
 */
@NullMarked
package cairn.nfs.v4.namespace;

import org.jspecify.annotations.NullMarked;
