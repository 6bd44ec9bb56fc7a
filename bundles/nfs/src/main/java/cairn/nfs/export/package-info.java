/**
 * Who may reach which files.
 *
 * <p>An export is a directory, its top, with rules for clients. It is stored in its volume's
 * settings under the top's inode number, so it follows a rename of the directory or the volume.
 *
 * <p>A client gets its first handle from MOUNT and every other from a name in a directory that it
 * already holds, and {@code ..} never leads above the top. Each handle names its export and is
 * sealed with a key that only the filer knows. So a valid seal proves that the file was reached
 * through that export, and each call costs one check of the seal and one of the export's present
 * rules, with no walk up the tree.
 */
@NullMarked
package cairn.nfs.export;

import org.jspecify.annotations.NullMarked;
