/**
 * How the file system keeps locks and watches informed, whichever protocol a request comes from.
 */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.coherence;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
