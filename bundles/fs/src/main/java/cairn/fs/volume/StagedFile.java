package cairn.fs.volume;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.Effect;
import cairn.fs.layer.Patches;
import cairn.fs.tree.KeyTree;
import cairn.fs.tree.NodeFile;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One file in a transaction: what has been read of it, and what is to change. */
public final class StagedFile implements NodeFile {
  private static final byte[] ZEROS = new byte[Blocks.BYTES];

  /**
   * A metadata block.
   *
   * @param before what the open generation has, or null if it has nothing
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Edit(byte @Nullable [] before, byte[] after) {}

  private final VolumeView view;
  private final long number;
  private final List<Effect.Punch> punches = new ArrayList<>();
  private final TreeMap<Long, Edit> edits = new TreeMap<>();

  /** Whole blocks, by their first fbn. They may be the client's own buffer. */
  private final TreeMap<Long, MemorySegment> writes = new TreeMap<>();

  private final List<Effect> shares = new ArrayList<>(0);

  private @Nullable FileBlocks blocks;
  private @Nullable Inode original;
  private @Nullable Inode inode;
  private byte @Nullable [] stagedContents;
  private boolean inodeChanged;
  private int fileChange;

  StagedFile(VolumeView view, long number) {
    this.view = view;
    this.number = number;
  }

  /** The inode with its changes so far, not to be changed through this reference. */
  public Inode inode() {
    if (inode == null) {
      inode = view.inode(number);
      original = inode;
    }
    return inode;
  }

  /** The inode, to be changed. References that {@link #inode} gave earlier keep the old values. */
  public Inode edit() {
    if (!inodeChanged) {
      inode = inode().copy();
      inodeChanged = true;
    }
    return inode();
  }

  /** Makes a file of a free inode. The hole spares its readers a look at the inode file. */
  public void create(Inode value) {
    punch(0, Blocks.END);
    replace(value, 1);
  }

  /** Frees the inode and all its blocks. */
  public void free() {
    punch(0, Blocks.END);
    replace(Inode.free(number), -1);
  }

  private void replace(Inode value, int change) {
    inode = value;
    inodeChanged = true;
    fileChange += change;
  }

  /** The blocks as they were before this transaction. */
  public FileBlocks blocks() {
    if (blocks == null) {
      blocks = view.file(number);
    }
    return blocks;
  }

  /** A metadata block with its changes so far, not to be changed through this reference. */
  @Override
  public byte[] block(long fbn) {
    Edit edit = edits.get(fbn);
    if (edit != null) {
      return edit.after();
    }
    byte[] block = new byte[Blocks.BYTES];
    if (!isPunched(fbn)) {
      blocks().read(fbn, 0, MemorySegment.ofArray(block));
    }
    return block;
  }

  /** A metadata block, to be changed. */
  @Override
  public byte[] editBlock(long fbn) {
    byte[] block = block(fbn);
    if (!edits.containsKey(fbn)) {
      boolean open = !isPunched(fbn) && blocks().isOpen(fbn);
      edits.put(fbn, new Edit(open ? block.clone() : null, block));
    }
    return block;
  }

  /** Adds a metadata block of zeros at the end of the file, and returns its fbn. */
  @Override
  public long appendBlock() {
    Inode grown = edit();
    long fbn = grown.sizeBytes() / Blocks.BYTES;
    grown.set(Inode.Field.SIZE_BYTES, (fbn + 1) * Blocks.BYTES);
    grown.set(Inode.Field.BLOCKS, Inode.blocksWithoutHoles(grown.sizeBytes()));
    edits.put(fbn, new Edit(null, new byte[Blocks.BYTES]));
    return fbn;
  }

  /** Replaces whole blocks of file data, none of which this transaction has written. */
  public void write(long firstFbn, MemorySegment wholeBlocks) {
    writes.put(firstFbn, wholeBlocks);
  }

  /** A metafile that holds a key tree, which is begun if this is its first use. */
  public KeyTree asKeyTreeToFill() {
    if (inode().isFree()) {
      replace(Inode.metafile(number), 0);
    }
    if (inode().sizeBytes() == 0) {
      appendBlock();
    }
    return new KeyTree(this, 0);
  }

  /** Points an fbn at a block that {@link FileBlocks#settledBlock} has given. */
  public void share(long fbn, Pointer block) {
    shares.add(new Effect.Share(number, fbn, block));
  }

  /** Replaces every block by a tree that {@link FileBlocks#settledTree} has given. */
  public void graft(TreeRoot tree, long snapshotId) {
    shares.add(new Effect.Graft(number, tree, snapshotId));
  }

  boolean shares() {
    return !shares.isEmpty();
  }

  /** Remembers all that this transaction has written, for a file that it may read again. */
  public void keepContents(byte[] contents) {
    stagedContents = contents;
  }

  public byte @Nullable [] stagedContents() {
    return stagedContents;
  }

  /** Whether its inode is to change. */
  public boolean isChanged() {
    return inodeChanged;
  }

  /** The inode before this transaction, if it is to change. */
  public Inode original() {
    return original == null ? Inode.free(number) : original;
  }

  /** Makes a hole. It takes effect before any of this transaction's writes. */
  public void punch(long fromFbn, long toFbn) {
    edits.subMap(fromFbn, toFbn).clear();
    punches.add(new Effect.Punch(number, fromFbn, toFbn));
  }

  private boolean isPunched(long fbn) {
    for (Effect.Punch punch : punches) {
      if (punch.fromFbn() <= fbn && fbn < punch.toFbn()) {
        return true;
      }
    }
    return false;
  }

  /** Whether it adds a file, or a block where there was none. */
  boolean grows() {
    return fileChange > 0 || addedBlocks() > 0;
  }

  /** The blocks that it gains, apart from indirect ones. This may need blocks from disk. */
  public long addedBlocks() {
    long added = edits.keySet().stream().filter(this::wasHole).count();
    for (Map.Entry<Long, MemorySegment> write : writes.entrySet()) {
      for (long block = 0; block < write.getValue().byteSize() / Blocks.BYTES; block++) {
        added += wasHole(write.getKey() + block) ? 1 : 0;
      }
    }
    for (Effect share : shares) {
      if (share instanceof Effect.Share one) {
        added += wasHole(one.fbn()) ? 1 : 0;
      } else if (share instanceof Effect.Graft graft) {
        added += Math.max(0, graft.tree().blocks() - original().get(Inode.Field.BLOCKS));
      }
    }
    return added;
  }

  private boolean wasHole(long fbn) {
    return fileChange > 0 || blocks().isHole(fbn);
  }

  /** Adds its effects. Data is left where the caller has it: see {@link #copyData}. */
  void addEffects(List<Effect> effects) {
    if (inodeChanged) {
      effects.add(new Effect.PutInode(inode(), fileChange));
    }
    effects.addAll(punches);
    effects.addAll(shares);
    edits.forEach(
        (fbn, edit) -> {
          byte[] before = edit.before();
          byte[] runs = Patches.between(before == null ? ZEROS : before, edit.after());
          effects.add(new Effect.Patch(number, fbn, before == null, runs));
        });
    writes.forEach(
        (firstFbn, data) -> {
          List<DirtyBlock> run = new ArrayList<>((int) (data.byteSize() / Blocks.BYTES));
          for (int block = 0; block < data.byteSize() / Blocks.BYTES; block++) {
            run.add(new DirtyBlock(Blocks.slice(data, block)));
          }
          effects.add(new Effect.Data(number, firstFbn, run));
        });
  }

  /** Moves the data of an effect out of the caller's buffer. */
  static void copyData(Effect.Data data, BlockArena arena) {
    data.blocks().replaceAll(block -> new DirtyBlock(arena.take().copyFrom(block.contents())));
  }
}
