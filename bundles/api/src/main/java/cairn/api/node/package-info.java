/** What every bundle may ask of the machine it runs on: its home, its time and its event log. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.node;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
