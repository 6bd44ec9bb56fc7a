/**
 * One ring of records for each aggregate.
 *
 * <p>A position is a count of bytes since the start of the epoch, and never goes back; its place on
 * the device is that count modulo the ring's size. Records gather in memory into a frame, which is
 * padded to whole blocks and written once, so a later write can never tear a flushed record.
 *
 * <p>A frame is valid only at its own position and under the salt that its epoch drew. So nothing
 * has to be erased: earlier laps, earlier epochs, and client data that imitates a frame all fail
 * that test, and the log ends at the first place that holds no valid frame.
 *
 * <p>That place is damage, and not the end, if anything shows that a flush had passed it. There are
 * two witnesses. Each frame says how far the log was durable when it was written, and the header
 * says the same a little late. The header is never more than {@code SEAL_BYTES} behind, so the
 * search for a later frame can be short.
 */
@NullMarked
package cairn.nvlog;

import org.jspecify.annotations.NullMarked;
