/** Users and groups, their logins, and their names in Unix and in Windows. */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.identity;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
