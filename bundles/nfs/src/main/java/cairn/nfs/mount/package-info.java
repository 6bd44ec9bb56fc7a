/** MOUNT version 3 (RFC 1813 section 5): it turns a path into a client's first handle. */
@NullMarked
package cairn.nfs.mount;

import org.jspecify.annotations.NullMarked;
