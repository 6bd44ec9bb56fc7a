/** What the versions of NFS, and the lock manager, have in common. */
@NullMarked
package cairn.nfs.common;

import org.jspecify.annotations.NullMarked;
