/** The control codes of IOCTL that are about files: copies, holes, previous versions and links. */
@NullMarked
package cairn.smb.fsctl;

import org.jspecify.annotations.NullMarked;
