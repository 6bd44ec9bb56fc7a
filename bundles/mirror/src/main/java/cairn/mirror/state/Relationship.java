package cairn.mirror.state;

import cairn.api.storage.VolumeSettings;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Mark;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A mirror, as its destination knows it.
 *
 * @param copy what clients see; null before anything has arrived
 */
public record Relationship(
    String id, Ends ends, Policy policy, State state, @Nullable Copy copy, Work work) {

  /** Whether the destination has had a complete update, and whether it still takes any. */
  public enum State {
    UNINITIALIZED,
    SNAPMIRRORED,
    BROKEN_OFF
  }

  /**
   * From where to where.
   *
   * @param peer its name, or its key if it had no name yet; empty for this filer
   * @param qtreeName the destination's; empty for a volume
   * @param qtree its id; 0 for a volume
   */
  public record Ends(String peer, Address source, String qtreeName, int qtree) {
    public Ends withSource(Address address) {
      return new Ends(peer, address, qtreeName, qtree);
    }
  }

  /**
   * The last snapshot that arrived whole, which is the base of the next transfer.
   *
   * @param snapshot its UUID at the source
   * @param local the snapshot here that has it; for a volume the same UUID
   * @param takenMillis when the original was taken
   * @param remap whether a qtree's inode map does not fit the source
   */
  public record Copy(UUID snapshot, UUID local, Mark origin, long takenMillis, boolean remap) {}

  public static Table<Relationship> table(VolumeSettings settings) {
    return new Table<>(settings, "mirror.from.", Relationship.class);
  }

  public boolean isQtree() {
    return !ends.qtreeName().isEmpty();
  }

  public Relationship with(Ends newEnds) {
    return new Relationship(id, newEnds, policy, state, copy, work);
  }

  public Relationship with(Policy newPolicy) {
    return new Relationship(id, ends, newPolicy, state, copy, work);
  }

  public Relationship with(State newState) {
    return new Relationship(id, ends, policy, newState, copy, work);
  }

  public Relationship with(Copy newCopy) {
    return new Relationship(id, ends, policy, state, newCopy, work);
  }

  public Relationship with(Work newWork) {
    return new Relationship(id, ends, policy, state, copy, newWork);
  }
}
