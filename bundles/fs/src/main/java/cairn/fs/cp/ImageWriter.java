package cairn.fs.cp;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.FlagTotals;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.tree.FreeQueue;
import cairn.fs.tree.StandIn;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes the live file system of one volume, a little at a time, in the order of inodes. */
final class ImageWriter {
  private final FsInfo before;
  private final long fileChange;
  private final BlockArena arena;
  private final VirtualStore blocks;
  private final FileStore store;
  private final TreeEditor inodeFile;
  private final FreeQueue freeQueue;
  private final UsageWriter usage;
  private final Iterator<Map.Entry<Long, DirtyFile>> files;
  private final List<FileWrites> writes = new ArrayList<>();
  private long unoffered;
  private boolean scatters;
  private @Nullable InodeWriter current;
  private long inodeBlock = -1;
  private long fileBlocks;
  private FlagTotals flagged;

  ImageWriter(FsInfo before, VolumeChanges changes, VirtualStore blocks, BlockArena arena) {
    this.before = before;
    this.blocks = blocks;
    this.arena = arena;
    fileChange = changes.fileChange();
    fileBlocks = before.fileBlocks();
    flagged = before.flagged();
    store = new FileStore(blocks, before, arena);
    inodeFile = new TreeEditor(before.inodeFile(), blocks, arena, StandIn.filledWith(Inode.LOST));
    freeQueue = new FreeQueue(before.freeQueue(), blocks, store, arena);
    usage = new UsageWriter(new TreeEditor(before.usage(), blocks, arena), before.usageNodes());
    var sorted = new TreeMap<>(changes.files());
    files = sorted.entrySet().iterator();
    if (changes.sharesBlocks()) {
      sorted.values().forEach(this::announceShares);
    }
  }

  FreeQueue freeQueue() {
    return freeQueue;
  }

  /** The files that a policy is to be asked about, so far. */
  List<FileWrites> writes() {
    return writes;
  }

  /** See {@link InodeWriter#unoffered}. */
  long unoffered() {
    return unoffered;
  }

  /** See {@link InodeWriter#scatters}. */
  boolean scatters() {
    return scatters;
  }

  /** Counts one new reference, or writes one block or inode. Returns false if there was none. */
  boolean writeNext() {
    if (store.retainNext()) {
      return true;
    }
    if (current == null) {
      if (!files.hasNext()) {
        return false;
      }
      Map.Entry<Long, DirtyFile> next = files.next();
      var stored = new Inode(next.getKey(), place(next.getKey()).toArray(ValueLayout.JAVA_BYTE));
      current = new InodeWriter(stored, next.getValue(), blocks, store, freeQueue, arena);
    }
    if (!current.writeNext()) {
      replace(current.stored(), current.finish());
      if (!current.writes().blocks().isEmpty()) {
        writes.add(current.writes());
      }
      unoffered += current.unoffered();
      scatters |= current.scatters();
      current = null;
    }
    return true;
  }

  FsInfo finish() {
    TreeRoot inodes = inodeFile.finish();
    FreeQueueRoot queue = freeQueue.finish();
    TreeRoot counts = store.finish();
    TreeRoot usageFile = usage.finish();
    TreeRoot activeMap = blocks.finishActiveMap();
    return new FsInfo(
        blocks.usedBlocks(),
        queue.length() == 0 ? 0 : before.freeingBlocks() + freeQueue.blocksAdded(),
        before.files() + fileChange,
        blocks.inheritedBlocks(),
        fileBlocks,
        usage.nodes(),
        inodes,
        activeMap,
        counts,
        usageFile,
        queue,
        flagged);
  }

  private void announceShares(DirtyFile file) {
    TreeRoot graft = file.graft();
    for (int index = 0; graft != null && index < graft.width(); index++) {
      store.retain(graft.pointer(index), graft.level());
    }
    for (DirtyBlock block : file.blocks().values()) {
      Pointer shared = block.shared();
      if (shared != null) {
        store.retain(shared, 0);
      }
    }
  }

  private void replace(Inode old, Inode written) {
    place(written.number()).copyFrom(written.bytes());
    usage.count(old, -1);
    usage.count(written, 1);
    flagged = flagged.replace(old, written);
    fileBlocks +=
        written.get(Inode.Field.BLOCKS) - (old.isLost() ? 0 : old.get(Inode.Field.BLOCKS));
  }

  /** An inode's place in the inode file. The block before it is finished, and is stored. */
  private MemorySegment place(long number) {
    long fbn = number / Inode.PER_BLOCK;
    if (inodeBlock >= 0 && inodeBlock != fbn) {
      inodeFile.settle(inodeBlock);
    }
    inodeBlock = fbn;
    return inodeFile.edit(fbn).asSlice(number % Inode.PER_BLOCK * Inode.BYTES, Inode.BYTES);
  }
}
