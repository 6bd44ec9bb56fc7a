/** Lets files share blocks that are equal. Finding those is up to the caller. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.sharing;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
