package cairn.fs.volume;

import cairn.fs.cache.BlockSource;
import cairn.fs.cache.CacheMiss;
import cairn.fs.cache.Fetch;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeLabel;
import cairn.fs.layer.DirtyFile;
import cairn.fs.layer.Generation;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a volume for one attempt at one request, under the volume's lock. */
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
  private final List<Fetch> deferred = new ArrayList<>();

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
  }

  public VolumeLabel label() {
    return stored.label();
  }

  public long files() {
    return stored.record().info().files() + layers.pending(slot, VolumeChanges::fileChange);
  }

  /** The blocks in use; too high while overwrites and deletions wait for a consistency point. */
  public long usedBlocks() {
    return stored.record().info().heldBlocks() + layers.pending(slot, VolumeChanges::dirtyBlocks);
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
    inode = inode == null ? stored.inode(virtual, number) : inode;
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
    return stored.inode(virtual, number).tree();
  }

  BlockSource virtual() {
    return virtual;
  }

  void readOrDefer(Pointer block, int offset, MemorySegment into) {
    Pointer located = stored.locate(physical, block);
    boolean here =
        into.byteSize() == 0 ? blocks.isCached(located) : blocks.tryRead(located, offset, into);
    if (!here) {
      deferred.add(new Fetch(located, offset, into, false));
    }
  }

  private static @Nullable Inode changed(@Nullable VolumeChanges changes, long number) {
    DirtyFile file = dirty(changes, number);
    return file == null ? null : file.inode();
  }

  private static @Nullable DirtyFile dirty(@Nullable VolumeChanges changes, long number) {
    return changes == null ? null : changes.files().get(number);
  }
}
