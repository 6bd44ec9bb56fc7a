/**
 * Lays files out again, in the background.
 *
 * <p>The file system moves a part of a file at a time, durably, and changes only pvbns. So a {@link
 * cairn.wip.reallocate.Job} can end after any step, and to start again costs little: what is in
 * order already is not moved.
 *
 * <p>A restore or a mirror can scatter marked files, and the file system counts those occasions for
 * each volume. The {@link cairn.wip.reallocate.Reallocator} keeps, with the volume, the count at
 * which its last complete sweep began. While the two differ a sweep is due, so one that a restart
 * cuts short is not forgotten, nor a restore that comes during one.
 */
@NullMarked
package cairn.wip.reallocate;

import org.jspecify.annotations.NullMarked;
