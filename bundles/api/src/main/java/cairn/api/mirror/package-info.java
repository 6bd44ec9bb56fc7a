/** What the file system does for mirrors. Choosing what to send, and sending it, is up to them. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.mirror;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
