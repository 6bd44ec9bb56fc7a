package cairn.api.layout;

import cairn.api.fs.Handle;

/**
 * A regular file that has been written since the last consistency point.
 *
 * <p>Reads are counted in a table of bounded size, for files of at least {@link
 * WriteAllocationPolicy#MIN_UNMARKED_BYTES}. The counts are estimates, and can start again at 0.
 *
 * @param marked whether it has {@link cairn.api.fs.FileFlag#WRITE_IN_PLACE}
 * @param writtenBlocks the 4 KiB blocks that have been written
 * @param writtenRuns the runs of consecutive blocks that those form
 * @param sequentialReadBytes all that has been read of it near the end of the read before
 * @param randomReadBytes all else that has been read of it
 */
public record WrittenFile(
    Handle handle,
    boolean marked,
    long sizeBytes,
    int writtenBlocks,
    int writtenRuns,
    long sequentialReadBytes,
    long randomReadBytes) {}
