/**
 * What each request means: permissions, names, sizes and times.
 *
 * <p>An operation is plain code over a transaction. It knows nothing of locks, the log or space,
 * and may be run several times before one run takes effect.
 */
@NullMarked
package cairn.fs.operation;

import org.jspecify.annotations.NullMarked;
