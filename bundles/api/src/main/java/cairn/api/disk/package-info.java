/** Disks: files and block devices, addressed in bytes and identified by a label. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.disk;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
