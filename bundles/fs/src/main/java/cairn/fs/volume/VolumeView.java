package cairn.fs.volume;

import cairn.fs.cache.BlockSource;
import cairn.fs.cache.CacheMiss;
import cairn.fs.cache.Fetch;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.Usage;
import cairn.fs.format.VolumeLabel;
import cairn.fs.layer.DirtyFile;
import cairn.fs.layer.Generation;
import cairn.fs.layer.Layers;
import cairn.fs.layer.ShownQtrees;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.tree.StoredNodes;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads a volume, or one of its snapshots, for one attempt at one request, under the volume's lock.
 */
public final class VolumeView {
  private final int slot;
  private final Layers layers;
  private final StoredVolume stored;
  private final @Nullable VolumeChanges open;
  private final @Nullable VolumeChanges frozen;
  private final PhysicalBlocks blocks;
  private final BlockSource physical;
  private final BlockSource virtual;
  private final boolean mayWait;
  private final List<Fetch> deferred;
  private final long snapshotId;
  private final long imageId;
  private final InodeFile inodes;
  private @Nullable Map<Integer, UUID> shownQtrees;

  /**
   * Opens a view.
   *
   * @param mayWait whether to wait for a disk, rather than throw {@link CacheMiss}
   */
  public VolumeView(
      int slot, Layers layers, StoredVolume stored, PhysicalBlocks blocks, boolean mayWait) {
    this.slot = slot;
    this.layers = layers;
    this.stored = stored;
    this.blocks = blocks;
    this.mayWait = mayWait;
    Generation older = layers.frozen();
    open = layers.open().volumes().get(slot);
    frozen = older == null ? null : older.volumes().get(slot);
    physical = mayWait ? blocks.fromDisk() : blocks.fromMemory();
    virtual = stored.blocks(physical);
    deferred = new ArrayList<>();
    snapshotId = 0;
    imageId = 0;
    inodes = stored.inodes();
  }

  private VolumeView(VolumeView live, SnapshotRecord snapshot, long seenId) {
    slot = live.slot;
    layers = live.layers;
    stored = live.stored;
    blocks = live.blocks;
    mayWait = live.mayWait;
    open = null;
    frozen = null;
    physical = live.physical;
    virtual = live.virtual;
    deferred = live.deferred;
    snapshotId = seenId;
    imageId = snapshot.id();
    shownQtrees = seenId == imageId ? null : Map.of();
    inodes = new InodeFile(snapshot.info().inodeFile(), 1);
  }

  /** From the live view, a snapshot's; null if there is none, or it is being deleted. */
  public @Nullable VolumeView snapshot(long id) {
    SnapshotRecord snapshot = stored.snapshots().byId().get(id);
    boolean gone = deletes(open, id) || deletes(frozen, id);
    return snapshot == null || gone ? null : new VolumeView(this, snapshot, id);
  }

  /** A snapshot's view that passes for this one; null if there is no such snapshot. */
  public @Nullable VolumeView standIn(UUID uuid) {
    SnapshotRecord snapshot = stored.snapshots().find(uuid);
    boolean gone =
        snapshot == null || deletes(open, snapshot.id()) || deletes(frozen, snapshot.id());
    return snapshot == null || gone ? null : new VolumeView(this, snapshot, snapshotId);
  }

  /** The qtrees that show a snapshot in the place of this image, with that snapshot. */
  public Map<Integer, UUID> shownQtrees() {
    if (shownQtrees == null) {
      long table = ReservedInodes.SHOWN_QTREES;
      if (dirty(open, table) != null || dirty(frozen, table) != null) {
        shownQtrees = ShownQtrees.read(new StagedFile(this, table));
      } else {
        shownQtrees =
            imageId == 0 ? stored.shownQtrees(virtual) : ShownQtrees.read(inodes, virtual);
      }
    }
    return shownQtrees;
  }

  /** The snapshot that it reads, whatever it passes for; 0 for the live file system. */
  public long imageId() {
    return imageId;
  }

  /** The snapshot in its handles; 0 for the live file system. */
  public long snapshotId() {
    return snapshotId;
  }

  /** The volume as of the last consistency point. */
  public StoredVolume stored() {
    return stored;
  }

  /** What was used under a usage key at the last consistency point. */
  public Usage storedUsage(long key) {
    var tree = new KeyTree(new StoredNodes(stored.record().info().usage(), virtual), 0);
    Key found = tree.findAny(key);
    return found == null ? Usage.NONE : new Usage(found.second(), found.third());
  }

  /** What has been added since, under a usage key that has a limit. */
  public Usage pendingUsage(long key) {
    Usage newer = open == null ? Usage.NONE : open.usage().getOrDefault(key, Usage.NONE);
    return frozen == null ? newer : newer.plus(frozen.usage().getOrDefault(key, Usage.NONE));
  }

  public VolumeLabel label() {
    return stored.label();
  }

  public long files() {
    return stored.record().info().files() + layers.pending(slot, VolumeChanges::fileChange);
  }

  /** What is left of its size; too low while overwrites and deletions wait to be committed. */
  public long leftBlocks() {
    return stored.leftBlocks() - layers.pending(slot, VolumeChanges::dirtyBlocks);
  }

  /** Where to go on looking for a free inode. */
  public long nextInode() {
    if (open != null && open.nextInode() != 0) {
      return open.nextInode();
    }
    return frozen != null && frozen.nextInode() != 0
        ? frozen.nextInode()
        : stored.record().nextInode();
  }

  /** An inode, which the caller must not change. */
  public Inode inode(long number) {
    Inode inode = changed(open, number);
    inode = inode == null ? changed(frozen, number) : inode;
    inode = inode == null ? inodes.read(virtual, number) : inode;
    if (inode.isLost()) {
      throw new DamagedException();
    }
    return inode;
  }

  public FileBlocks file(long number) {
    return new FileBlocks(this, number, dirty(open, number), dirty(frozen, number));
  }

  /**
   * The file data that was asked for and is not in memory. The blocks cannot change, so they may be
   * fetched after the lock is released, as long as the layers are held.
   */
  public List<Fetch> deferred() {
    return deferred;
  }

  /** Fetches the deferred data now, or ends this attempt to have it fetched. */
  public void requireDeferred() {
    if (deferred.isEmpty()) {
      return;
    }
    if (!mayWait) {
      throw new CacheMiss(deferred);
    }
    blocks.load(deferred);
    deferred.clear();
  }

  TreeRoot storedTree(long number) {
    return inodes.read(virtual, number).tree();
  }

  BlockSource virtual() {
    return virtual;
  }

  void readOrDefer(
      Pointer block, TreeReader.@Nullable Window window, int offset, MemorySegment into) {
    Pointer located = stored.locate(physical, block, window);
    boolean here =
        into.byteSize() == 0 ? blocks.isCached(located) : blocks.tryRead(located, offset, into);
    if (!here) {
      deferred.add(new Fetch(located, offset, into, false));
    }
  }

  private static boolean deletes(@Nullable VolumeChanges changes, long id) {
    return changes != null
        && changes.snapshotEdit() instanceof SnapshotEdit.Delete delete
        && delete.ids().contains(id);
  }

  private static @Nullable Inode changed(@Nullable VolumeChanges changes, long number) {
    DirtyFile file = dirty(changes, number);
    return file == null ? null : file.inode();
  }

  private static @Nullable DirtyFile dirty(@Nullable VolumeChanges changes, long number) {
    return changes == null ? null : changes.files().get(number);
  }
}
