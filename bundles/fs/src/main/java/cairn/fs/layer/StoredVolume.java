package cairn.fs.layer;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Pointer;
import cairn.fs.format.Restrictions;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.Usage;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import cairn.fs.format.VvbnSpace;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.TreeReader;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A volume as of one consistency point. Any thread may call it. */
public final class StoredVolume {
  /** The key of a setting that a volume has once it has taken an image from a mirror's stream. */
  public static final String RECEIVED = "fs.received";

  private static final int SHORTCUTS = 512;

  private final VolumeRecord record;
  private final Map<String, String> settings;
  private final Restrictions restrictions;
  private final SnapshotTable snapshots;
  private final @Nullable StoredVolume parent;
  private final TreeReader container;
  private final InodeFile inodes;
  private volatile @Nullable Map<Integer, UUID> shownQtrees;

  /** A volume that, if it is a clone, has yet to be given its parent. */
  public StoredVolume(VolumeRecord record, Map<String, String> settings, SnapshotTable snapshots) {
    this(record, settings, new Restrictions(settings), snapshots, null);
  }

  private StoredVolume(
      VolumeRecord record,
      Map<String, String> settings,
      Restrictions restrictions,
      SnapshotTable snapshots,
      @Nullable StoredVolume parent) {
    this.record = record;
    this.settings = settings;
    this.restrictions = restrictions;
    this.snapshots = snapshots;
    this.parent = parent;
    container = new TreeReader(record.space().container(), SHORTCUTS);
    inodes = new InodeFile(record.info().inodeFile(), SHORTCUTS);
  }

  /** The same volume, after some of its blocks have moved. */
  public StoredVolume withSpace(VvbnSpace space) {
    return new StoredVolume(record.withSpace(space), settings, restrictions, snapshots, parent);
  }

  /** This clone, with its parent as of the same consistency point. */
  public StoredVolume withParent(StoredVolume value) {
    return value == parent
        ? this
        : new StoredVolume(record, settings, restrictions, snapshots, value);
  }

  public VolumeRecord record() {
    return record;
  }

  public VolumeLabel label() {
    return record.label();
  }

  public Map<String, String> settings() {
    return settings;
  }

  /** The quotas, by usage key. */
  public Map<Long, Usage> limits() {
    return restrictions.limits();
  }

  public Restrictions restrictions() {
    return restrictions;
  }

  /** The live file system's qtrees that show a snapshot. It reads blocks only the first time. */
  public Map<Integer, UUID> shownQtrees(BlockSource virtual) {
    Map<Integer, UUID> shown = shownQtrees;
    if (shown == null) {
      shown = ShownQtrees.read(inodes, virtual);
      shownQtrees = shown;
    }
    return shown;
  }

  public SnapshotTable snapshots() {
    return snapshots;
  }

  public @Nullable StoredVolume parent() {
    return parent;
  }

  /** Whether another filer has made some of its trees, so that a fault in them is no bug here. */
  public boolean hasForeignTrees() {
    return settings.containsKey(RECEIVED) || (parent != null && parent.hasForeignTrees());
  }

  /** The live file system's inodes. */
  public InodeFile inodes() {
    return inodes;
  }

  /** A snapshot's image, or for 0 the live one; null if there is no such snapshot. */
  public @Nullable FsInfo image(long snapshotId) {
    if (snapshotId == 0) {
      return record.info();
    }
    SnapshotRecord snapshot = snapshots.byId().get(snapshotId);
    return snapshot == null ? null : snapshot.info();
  }

  /** Whether a block that a file gives up may stay in use. */
  public boolean mayKeepOldBlocks() {
    return !snapshots.isEmpty() || parent != null || record.info().sharesBlocks();
  }

  /** The blocks that count against its size: all its own, less those that are sure to be freed. */
  public long heldBlocks() {
    long freeing = mayKeepOldBlocks() ? 0 : record.info().freeingBlocks();
    return Math.max(0, record.space().allocatedBlocks() - freeing)
        + record.receipt().shadowBlocks();
  }

  /**
   * The free space that is kept for its reserved files. Nothing writes those of a mirror.
   *
   * @param frozen whether to reckon with a snapshot that keeps old blocks, even if it has none
   */
  public long owedBlocks(boolean frozen) {
    return record.receipt().mirror()
        ? 0
        : record.info().flagged().owedBlocks(frozen || mayKeepOldBlocks());
  }

  /** What is left of its size. Below zero if reserved files have been written over a snapshot. */
  public long leftBlocks() {
    return label().sizeBlocks() - heldBlocks() - owedBlocks(false);
  }

  /** The blocks that the live file system does not have. */
  public long snapshotBlocks() {
    FsInfo live = record.info();
    return Math.max(
        0, record.space().allocatedBlocks() - (live.usedBlocks() - live.inheritedBlocks()));
  }

  /** The physical pointer that the container map has for a virtual one. */
  public Pointer locate(BlockSource physical, Pointer virtual) {
    return locate(physical, virtual, null);
  }

  /** The same, through a window on the container map if one is given. */
  public Pointer locate(BlockSource physical, Pointer virtual, TreeReader.@Nullable Window window) {
    StoredVolume owner = this;
    while (owner.parent != null && virtual.address() < owner.record.space().firstOwn()) {
      owner = owner.parent;
    }
    Pointer found =
        virtual.hasBlock() ? owner.container.leaf(physical, virtual.address(), window) : virtual;
    if (!found.hasBlock()) {
      throw new DamagedException();
    }
    return found;
  }

  /** Reads the volume's blocks by their virtual pointers. */
  public BlockSource blocks(BlockSource physical) {
    return (virtual, offset, into) -> physical.read(locate(physical, virtual), offset, into);
  }
}
