/**
 * The operations, each a record that is named as the standard names it, and the {@link
 * cairn.nfs.v4.op.Compound} that runs them.
 *
 * <p>An operation has a static {@code read} that decodes its arguments. When its turn comes it asks
 * the compound for the current file, starts its work, writes its result and says that it is done. A
 * refusal at any step is thrown, and ends the compound with that status.
 */
@NullMarked
package cairn.nfs.v4.op;

import org.jspecify.annotations.NullMarked;
