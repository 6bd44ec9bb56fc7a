/** The attributes of RFC 8881 sections 5 and 6, to and from those of the file service. */
@NullMarked
package cairn.nfs.v4.attribute;

import org.jspecify.annotations.NullMarked;
