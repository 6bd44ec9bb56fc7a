/** RAID groups seen as one space of physical block numbers (pvbn), with a root record. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.raid;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
