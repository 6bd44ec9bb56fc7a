package cairn.mirror.destination;

import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.state.Flight;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What differs between a volume and a qtree as a destination. Each step can be taken again. */
interface Landing {
  /** Makes it exist, and read-only. */
  void claim();

  /** Refuses a catalog from which no update is safe. */
  void check(Catalog catalog);

  /** What has still to come for the target to be here, in order. */
  List<Catalog.Image> lacking(Catalog catalog, Catalog.Image target);

  /** How to fetch one of them. */
  Flight.Plan plan(Catalog catalog, Catalog.Image image, boolean last);

  /** Whether what has arrived under an earlier plan for the same snapshot is still of use. */
  boolean canResume(Flight.Plan earlier, Flight.Plan now);

  /** The snapshots whose blocks the source may leave out. */
  List<UUID> common(Flight.Plan plan);

  /** The source's snapshots that somebody here needs, apart from the base. */
  List<UUID> pinned();

  /**
   * Makes ready for the frames of a snapshot.
   *
   * @return false if what arrived of it before is gone
   */
  boolean prepare(Flight.Plan plan);

  /** Undoes any earlier attempt, for one that starts from the beginning. This can take long. */
  default void startOver() {}

  /**
   * Begins an attempt, whose {@code finish} leaves the snapshot here for good.
   *
   * @param state a checkpoint's; null at the start
   */
  Receiving open(Flight.Plan plan, byte @Nullable [] state);

  boolean hasArrived(Flight flight);

  /** Shows a snapshot that has arrived, if the plan says so, and returns its local UUID. */
  UUID land(Flight.Plan plan, boolean justArrived);

  /** Lets go of the snapshots that the relationship no longer needs. */
  void tidy();

  /** Gives up the part of a transfer that has arrived. */
  void undo();

  /** Goes back to the relationship's copy, discarding all that came after. */
  void rewind(List<UUID> discard);

  /** Undoes, and makes it writable. */
  void free();
}
