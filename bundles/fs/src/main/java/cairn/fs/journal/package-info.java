/**
 * Makes changes durable between consistency points.
 *
 * <p>A change joins a queue in memory when it takes effect, and nothing more happens until somebody
 * needs it to be durable. Then the whole queue goes to the log, in order and with one flush, so a
 * crash always leaves a prefix of what happened. What a consistency point commits first is dropped
 * from the queue and never logged.
 *
 * <p>Bulk data is written once. It is <em>placed</em>: written to empty stripes, where the
 * consistency point will leave it, and its record holds only addresses and checksums. The array is
 * flushed before such a record is appended. Placing starts in the background as data gathers, so a
 * later commit has little left to wait for.
 *
 * <p>A record holds whole inodes, whole data blocks, and a whole image of each metadata block the
 * first time that a generation touches it. So replay reads nothing but the log.
 */
@NullMarked
package cairn.fs.journal;

import org.jspecify.annotations.NullMarked;
