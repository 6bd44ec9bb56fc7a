package cairn.mirror.state;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a destination has still to do. It is noted before it is begun, so a restart finishes it.
 *
 * @param discard the snapshots that {@link Chore#REWIND} deletes
 * @param requested counts the updates that were asked for
 * @param served how many had been when the source last took a snapshot for them
 * @param target that snapshot, until it has arrived
 */
public record Work(
    Chore chore,
    List<UUID> discard,
    long requested,
    long served,
    @Nullable UUID target,
    @Nullable Flight flight) {
  public static final Work NONE = of(Chore.NONE, List.of());

  /** Work that needs no source. */
  public enum Chore {
    NONE,
    /** After {@code resync}: go back to the common snapshot. */
    REWIND,
    /** After {@code abort}: give up the part of a transfer that has arrived. */
    UNDO,
    /** After {@code break}: undo, and become writable. */
    FREE,
    /** After {@code delete}: become writable, and forget the relationship. */
    FORGET,
    /** After {@code rollback}: rewind, and forget. */
    ROLL_BACK
  }

  public static Work of(Chore chore, List<UUID> discard) {
    return new Work(chore, discard, 0, 0, null, null);
  }

  public boolean needsSource() {
    return requested > served || target != null;
  }

  public Work withChoreDone() {
    return new Work(Chore.NONE, List.of(), requested, served, target, flight);
  }

  public Work withRequest() {
    return new Work(chore, discard, requested + 1, served, target, flight);
  }

  public Work withTarget(@Nullable UUID newTarget, long nowServed) {
    return new Work(chore, discard, requested, nowServed, newTarget, flight);
  }

  public Work withFlight(@Nullable Flight newFlight) {
    return new Work(chore, discard, requested, served, target, newFlight);
  }
}
