/** Change notification on the wire. The watch service finds and keeps the changes. */
@NullMarked
package cairn.smb.notify;

import org.jspecify.annotations.NullMarked;
