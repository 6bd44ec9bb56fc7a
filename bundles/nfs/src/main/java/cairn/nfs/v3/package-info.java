/**
 * NFS version 3 (RFC 1813): one class for each procedure, named as the standard names it.
 *
 * <p>A procedure reads its arguments from an {@code NfsCall}, which checks each handle against the
 * exports as it is read; submits one request to the file service; and says how to encode the
 * answer. A refusal at any step is thrown, and becomes a status in one place. A failed call reports
 * no attributes, which the protocol allows.
 */
@NullMarked
package cairn.nfs.v3;

import org.jspecify.annotations.NullMarked;
