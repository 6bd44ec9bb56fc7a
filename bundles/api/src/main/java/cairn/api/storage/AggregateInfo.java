package cairn.api.storage;

import cairn.api.raid.ArrayStatus;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate at one moment.
 *
 * @param raid null if its disks could not be assembled
 * @param problem why it does not serve, and what to do; null if it serves
 * @param snapshotBytes the part of the used space that only its own snapshots have
 */
public record AggregateInfo(
    String name,
    @Nullable ArrayStatus raid,
    @Nullable String problem,
    long totalBytes,
    long usedBytes,
    long availableBytes,
    long snapshotBytes) {}
