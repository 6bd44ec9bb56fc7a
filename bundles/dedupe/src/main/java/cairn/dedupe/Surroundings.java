package cairn.dedupe;

import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.sharing.BlockSharing;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.time.ZoneId;
import java.util.function.LongSupplier;

/**
 * What deduplication needs of its node.
 *
 * @param zone where midnight is
 * @param memoryBytes the most that the next scan's table may take
 * @param clientActivity a number that changes while clients are served
 */
public record Surroundings(
    Volumes volumes,
    VolumeSettings settings,
    BlockSharing sharing,
    Scheduler scheduler,
    Events events,
    ZoneId zone,
    LongSupplier memoryBytes,
    LongSupplier clientActivity) {
  Ledger ledger(long volumeId) {
    return new Ledger(settings, volumeId);
  }
}
