package cairn.mirror.volume;

import cairn.mirror.stream.FrameTypes;

/** The frames of a volume mirror. */
final class VolumeFrames {
  /**
   * Blocks of one page of the active map. The info is the u64 number of the page, and for each
   * block its u16 place in that page, in rising order. The data is the blocks.
   */
  static final int BLOCKS = FrameTypes.FIRST_OF_VOLUME;

  /** The data is the snapshot's root. */
  static final int ROOT = FrameTypes.FIRST_OF_VOLUME + 1;

  private VolumeFrames() {}
}
