/**
 * SET_INFO: times, attributes, sizes and descriptors, and the changes to names: rename, link and
 * delete. A new name is a path from the top of the share, and is walked as CREATE's is.
 */
@NullMarked
package cairn.smb.set;

import org.jspecify.annotations.NullMarked;
