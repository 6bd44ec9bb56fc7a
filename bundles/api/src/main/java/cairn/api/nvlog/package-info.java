/** The stand-in for NVRAM: one ring of records for each aggregate. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.nvlog;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
