package cairn.fs.layer;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Inode;
import cairn.fs.format.Receipt;
import cairn.fs.format.Usage;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one generation has done to one volume. The volume's lock guards it until the generation is
 * frozen; the totals may be read without.
 */
public final class VolumeChanges {
  private final Map<Long, DirtyFile> files = new HashMap<>();
  private final AtomicLong dirtyBlocks = new AtomicLong();
  private final AtomicLong chargedBlocks = new AtomicLong();
  private final AtomicLong fileChange = new AtomicLong();
  private final AtomicLong reservingChanges = new AtomicLong();
  private @Nullable VolumeLabel label;
  private @Nullable Map<String, String> settings;
  private final Set<Long> lenders = new TreeSet<>();
  private final Map<Long, Usage> usage = new HashMap<>();
  private @Nullable VolumeRecord created;
  private @Nullable SnapshotEdit snapshotEdit;
  private @Nullable Reallocation reallocation;
  private @Nullable Receipt receipt;
  private @Nullable Staged staged;
  private boolean sharesBlocks;
  private boolean destroyed;
  private long nextInode;

  public Map<Long, DirtyFile> files() {
    return files;
  }

  public long dirtyBlocks() {
    return dirtyBlocks.get();
  }

  /** The most that these changes can add to the volume's used blocks. */
  public long chargedBlocks() {
    return chargedBlocks.get();
  }

  public void charge(long blocks) {
    chargedBlocks.addAndGet(blocks);
  }

  /** How often it has changed a reserved file. */
  public long reservingChanges() {
    return reservingChanges.get();
  }

  public long fileChange() {
    return fileChange.get();
  }

  /** The inode after the last one that was allocated; 0 if none was. */
  public long nextInode() {
    return nextInode;
  }

  /** Whether it has pointed a file at blocks that exist already. */
  public boolean sharesBlocks() {
    return sharesBlocks;
  }

  /** Whether, once it is committed, a block that a file gives up may stay in use. */
  boolean keepsOldBlocks() {
    return sharesBlocks || snapshotEdit instanceof SnapshotEdit.Create;
  }

  /** The snapshots whose blocks it has given to a file. */
  public Set<Long> lenders() {
    return lenders;
  }

  /** What it has added under each usage key that has a limit. */
  public Map<Long, Usage> usage() {
    return usage;
  }

  /** How the volume begins, if its slot was empty. */
  public @Nullable VolumeRecord created() {
    return created;
  }

  public void create(VolumeRecord record) {
    created = record;
  }

  public @Nullable SnapshotEdit snapshotEdit() {
    return snapshotEdit;
  }

  public void editSnapshots(SnapshotEdit edit) {
    snapshotEdit = edit;
  }

  public @Nullable Reallocation reallocation() {
    return reallocation;
  }

  public void reallocate(Reallocation request) {
    reallocation = request;
  }

  /** The empty receipt that replaces the volume's, if one does. */
  public @Nullable Receipt receipt() {
    return receipt;
  }

  public void resetReceipt(Receipt empty) {
    receipt = empty;
  }

  public @Nullable Staged staged() {
    return staged;
  }

  /** Adds a block from a mirror's source. Those of any other snapshot are out of date. */
  void stage(UUID snapshot, long vvbn, MemorySegment contents) {
    if (staged == null || !staged.snapshot().equals(snapshot)) {
      staged = new Staged(snapshot, new TreeMap<>());
    }
    staged.blocks().put(vvbn, contents);
    dirtyBlocks.incrementAndGet();
    charge(1);
  }

  /** The new label, if there is one. */
  public @Nullable VolumeLabel label() {
    return label;
  }

  public void relabel(VolumeLabel value) {
    label = value;
  }

  public @Nullable Map<String, String> settings() {
    return settings;
  }

  public void replaceSettings(Map<String, String> value) {
    settings = value;
  }

  public boolean isDestroyed() {
    return destroyed;
  }

  public void destroy() {
    destroyed = true;
  }

  /** Returns the blocks and inodes by which that has grown the generation's memory. */
  int apply(Effect effect, BlockArena arena) {
    int filesBefore = files.size();
    DirtyFile file = files.computeIfAbsent(effect.inode(), _ -> new DirtyFile());
    int added =
        switch (effect) {
          case Effect.PutInode put -> putInode(file, put);
          case Effect.Punch punch -> {
            dirtyBlocks.addAndGet(-file.punch(punch.fromFbn(), punch.toFbn()));
            yield 1;
          }
          case Effect.Patch patch -> patch(file, patch, arena);
          case Effect.Data data -> putBlocks(file, data.firstFbn(), data.blocks());
          case Effect.Share share -> {
            sharesBlocks = true;
            yield putBlocks(file, share.fbn(), List.of(DirtyBlock.sharing(share.block())));
          }
          case Effect.Graft graft -> graft(file, graft);
        };
    return added + files.size() - filesBefore;
  }

  private int putInode(DirtyFile file, Effect.PutInode put) {
    file.put(put.value());
    if (put.value().has(Inode.RESERVED_FLAG)) {
      reservingChanges.incrementAndGet();
    }
    if (put.fileChange() != 0) {
      fileChange.addAndGet(put.fileChange());
      nextInode = put.fileChange() > 0 ? put.inode() + 1 : nextInode;
    }
    return 0;
  }

  private int graft(DirtyFile file, Effect.Graft graft) {
    sharesBlocks = true;
    if (graft.snapshotId() != 0) {
      lenders.add(graft.snapshotId());
    }
    dirtyBlocks.addAndGet(-file.graft(graft.tree()));
    return 1;
  }

  private int patch(DirtyFile file, Effect.Patch patch, BlockArena arena) {
    DirtyBlock block =
        patch.fresh()
            ? new DirtyBlock(arena.take().fill((byte) 0))
            : file.blocks().get(patch.fbn());
    if (block == null) {
      throw new IllegalStateException("a patch for inode " + patch.inode() + " has no block");
    }
    Patches.apply(patch.runs(), block.contents());
    return patch.fresh() ? putBlocks(file, patch.fbn(), List.of(block)) : 0;
  }

  private int putBlocks(DirtyFile file, long firstFbn, List<DirtyBlock> blocks) {
    int before = file.blocks().size();
    for (int index = 0; index < blocks.size(); index++) {
      file.blocks().put(firstFbn + index, blocks.get(index));
    }
    dirtyBlocks.addAndGet(file.blocks().size() - before);
    return blocks.size();
  }
}
