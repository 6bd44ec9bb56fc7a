package cairn.mirror.state;

import cairn.api.storage.VolumeSettings;
import cairn.mirror.protocol.Subject;
import java.util.List;

/**
 * A mirror, as its source knows it.
 *
 * @param peer the destination's key; empty for this filer
 * @param registry the checkpoints of the transfer under way, the oldest first
 */
public record Outbound(String peer, Subject subject, List<Entry> registry) {
  /** The most that one volume has, with those of its qtrees. */
  public static final int MAX_PER_VOLUME = 256;

  public static final int MAX_REGISTRY_ENTRIES = 32;

  /**
   * Where the source was at a checkpoint.
   *
   * @param position its engine's, in Base64
   */
  public record Entry(long number, String position) {}

  public static Table<Outbound> table(VolumeSettings settings) {
    return new Table<>(settings, "mirror.to.", Outbound.class);
  }

  public Outbound with(List<Entry> entries) {
    return new Outbound(peer, subject, List.copyOf(entries));
  }
}
