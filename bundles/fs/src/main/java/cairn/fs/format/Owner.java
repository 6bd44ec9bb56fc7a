package cairn.fs.format;

/**
 * An entry of the owner map: the physical tree, and the place in it, whose pointer has a pvbn and
 * its checksum. An entry is not cleared when its block is freed.
 *
 * <p>It is a u64: the tree in the top 16 bits, then 4 bits of level, then the index.
 *
 * @param index the block's position among those of its level
 */
public record Owner(int tree, int level, long index) {
  public static final int PER_BLOCK = Blocks.BYTES / Long.BYTES;

  public static final int ACTIVE_MAP = 1;
  public static final int SPACE_MAP = 2;
  public static final int OWNER_MAP = 3;
  public static final int VOLUME_TABLE = 4;
  public static final int FREE_QUEUE = 5;

  /** From here on each slot of the volume table has two trees: its container and its settings. */
  public static final int FIRST_VOLUME_TREE = 16;

  public static int container(int slot) {
    return FIRST_VOLUME_TREE + 2 * slot;
  }

  public static int settings(int slot) {
    return container(slot) + 1;
  }

  public static Owner decode(long entry) {
    return new Owner((int) (entry >>> 48), (int) (entry >>> 44) & 0xf, entry & (Blocks.END - 1));
  }

  public long encode() {
    return (long) tree << 48 | (long) level << 44 | index;
  }

  /** The slot of the volume whose tree it is; negative for a tree of the aggregate. */
  public int slot() {
    return Math.floorDiv(tree - FIRST_VOLUME_TREE, 2);
  }

  /** Whether it is a block of a volume, whose vvbn is the index, rather than part of a map. */
  public boolean isVolumeBlock() {
    return level == 0 && isContainer();
  }

  public boolean isContainer() {
    return slot() >= 0 && tree == container(slot());
  }
}
