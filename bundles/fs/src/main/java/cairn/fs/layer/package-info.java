/**
 * The state of an aggregate in memory, in three layers.
 *
 * <p>At the bottom is the last consistency point, which never changes. Over it lie at most two
 * generations of changes: the <em>frozen</em> one, which the next consistency point is writing, and
 * the <em>open</em> one, which clients add to. A read takes the first layer that has an answer. So
 * clients and the consistency point share nothing that either changes, and exclude each other only
 * for the moment in which the open generation is frozen.
 *
 * <p>Every change is a list of {@link cairn.fs.layer.Effect}s. The same list is applied to the open
 * generation and written to the log, so replay cannot differ from the original.
 */
@NullMarked
package cairn.fs.layer;

import org.jspecify.annotations.NullMarked;
