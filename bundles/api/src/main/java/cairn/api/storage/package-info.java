/** Administration of aggregates and volumes, and the settings that are stored with them. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.storage;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
