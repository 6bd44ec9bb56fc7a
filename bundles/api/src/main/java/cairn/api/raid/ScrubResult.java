package cairn.api.raid;

/**
 * What a scrub found.
 *
 * @param stripes the live stripes that were read
 * @param repairedBlocks data and parity blocks that were wrong and are now right
 * @param lostBlocks live blocks that are beyond repair
 */
public record ScrubResult(long stripes, long repairedBlocks, long lostBlocks) {}
