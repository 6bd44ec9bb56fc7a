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

  public static final int SNAPSHOT_TABLE = 6;
  public static final int MOVE_LIST = 7;
  public static final int NODE_SETTINGS = 8;

  /** From here on each slot of the volume table has a tree for each {@link Part}. */
  public static final int FIRST_VOLUME_TREE = 16;

  private static final int TREES_PER_VOLUME = 8;

  /** The physical trees of a volume, in the order of their numbers. */
  public enum Part {
    CONTAINER,
    SETTINGS,
    ALLOCATED_MAP,
    SNAPSHOT_TABLE,
    SHADOW,
    ARRIVED_MAP;

    /** The number of this tree for the volume in a slot. */
    public int of(int slot) {
      return FIRST_VOLUME_TREE + TREES_PER_VOLUME * slot + ordinal();
    }
  }

  public static int container(int slot) {
    return Part.CONTAINER.of(slot);
  }

  public static Owner decode(long entry) {
    return new Owner((int) (entry >>> 48), (int) (entry >>> 44) & 0xf, entry & (Blocks.END - 1));
  }

  public long encode() {
    return (long) tree << 48 | (long) level << 44 | index;
  }

  /** The slot of the volume whose tree it is; negative for a tree of the aggregate. */
  public int slot() {
    return Math.floorDiv(tree - FIRST_VOLUME_TREE, TREES_PER_VOLUME);
  }

  /** Whether it is a block of a volume, whose vvbn is the index, rather than part of a map. */
  public boolean isVolumeBlock() {
    return level == 0 && leadsToVolumeBlocks();
  }

  /** Whether its tree is a container map or the shadow of one. */
  public boolean leadsToVolumeBlocks() {
    return isContainer() || (slot() >= 0 && tree == Part.SHADOW.of(slot()));
  }

  public boolean isContainer() {
    return slot() >= 0 && tree == container(slot());
  }

  /** The root of its tree, given the record in its slot. */
  public TreeRoot root(VolumeRecord volume) {
    int part = tree - container(slot());
    return part < Part.values().length ? volume.tree(Part.values()[part]) : TreeRoot.EMPTY;
  }
}
