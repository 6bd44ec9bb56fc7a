/**
 * Snapshots by the clock.
 *
 * <p>A slot is a full hour of local time at which a volume's schedule wants a snapshot. Each volume
 * stores the last hour that has been dealt with. If slots lie between that and now, one snapshot is
 * taken for them all, of the rarest period among them, so downtime or a leap of the clock brings no
 * burst. If the clock is behind the stored hour, the hour follows it back, so a clock that was once
 * wrong does not stop the schedule.
 *
 * <p>A snapshot is named after the hour in which it is taken, and is not taken if that name exists.
 * This makes a pass safe to repeat, after a crash or when an hour comes twice. The order is
 * snapshot, retention, stored hour: nothing is deleted unless its successor is durable.
 */
@NullMarked
package cairn.snapshot.schedule;

import org.jspecify.annotations.NullMarked;
