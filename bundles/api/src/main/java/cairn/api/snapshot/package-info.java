/** Snapshots: what the file system keeps and guards, for the bundles that manage and use them. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.snapshot;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
