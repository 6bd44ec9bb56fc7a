package cairn.api.storage;

import cairn.api.fs.Handle;

/**
 * A flexible volume at one moment.
 *
 * @param root its top directory, whose {@code volumeId} is the volume's lasting id
 * @param availableBytes what is left of its size, or of its aggregate if that is less
 */
public record VolumeInfo(
    String name,
    String aggregate,
    Handle root,
    boolean online,
    long sizeBytes,
    long usedBytes,
    long availableBytes,
    long files) {}
