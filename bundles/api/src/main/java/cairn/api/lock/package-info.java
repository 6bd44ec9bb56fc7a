/**
 * Opens, share modes, byte ranges, leases and delete-on-close, for every protocol. All of them hang
 * on an open, which is named by a plain value, so a request can be carried to another node.
 */
@Export
@Version("1.0.0")
@NullMarked
package cairn.api.lock;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
