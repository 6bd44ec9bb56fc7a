/** Where blocks lie on the disks: the policy that decides it, and the means to see and mend it. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.layout;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
