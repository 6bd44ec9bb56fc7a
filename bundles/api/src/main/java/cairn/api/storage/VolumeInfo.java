package cairn.api.storage;

import cairn.api.fs.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A flexible volume at one moment.
 *
 * @param root its top directory, whose {@code volumeId} is the volume's lasting id
 * @param usedBytes all that it takes, with its snapshots, and without what a clone has inherited
 * @param availableBytes what is left of its size, or of its aggregate if that is less
 * @param snapshotBytes the part of the used space that only snapshots have
 * @param savedBytes what its files would take beyond the used space if they shared no block
 * @param parent the volume of which it is a clone; null if it is none
 * @param reservedBytes kept for reserved files, and neither used nor available
 * @param mirror whether it is a mirror's destination, and so read-only
 */
public record VolumeInfo(
    String name,
    String aggregate,
    Handle root,
    boolean online,
    long sizeBytes,
    long usedBytes,
    long availableBytes,
    long files,
    long snapshotBytes,
    long savedBytes,
    @Nullable String parent,
    long reservedBytes,
    boolean mirror) {}
