/** WebDAV's XML, properties, locks and If header (RFC 4918). */
@NullMarked
package cairn.http.dav;

import org.jspecify.annotations.NullMarked;
