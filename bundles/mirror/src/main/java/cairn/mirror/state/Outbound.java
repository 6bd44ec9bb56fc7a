package cairn.mirror.state;

import cairn.api.storage.VolumeSettings;
import cairn.mirror.protocol.Subject;
import java.util.List;
import java.util.UUID;

/**
 * A mirror, as its source knows it.
 *
 * @param peer the destination's key; empty for this filer
 * @param registry the checkpoints of the transfer under way, the oldest first
 * @param vouched the snapshots of the last transfer, which this volume has had. If one is gone now,
 *     somebody deleted it on purpose.
 */
public record Outbound(String peer, Subject subject, List<Entry> registry, List<UUID> vouched) {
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
    return new Outbound(peer, subject, List.copyOf(entries), vouched);
  }

  public Outbound vouchingForNothing() {
    return new Outbound(peer, subject, registry, List.of());
  }
}
