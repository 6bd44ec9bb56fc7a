package cairn.fs.cp;

import cairn.api.fs.FileType;
import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.tree.FreeQueue;
import cairn.fs.tree.TreeEditor;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Writes one file's changes, a block at a time. */
final class InodeWriter {
  private final VirtualStore blocks;
  private final FileStore store;
  private final Inode stored;
  private final Inode inode;
  private final boolean metadata;
  private final TreeEditor tree;
  private final List<FileWrites.Block> written = new ArrayList<>();
  private final Iterator<Map.Entry<Long, DirtyBlock>> dirty;
  private final boolean grafted;
  private long overwritten;

  InodeWriter(
      Inode stored,
      DirtyFile file,
      VirtualStore blocks,
      FileStore store,
      FreeQueue freeQueue,
      BlockArena arena) {
    this.blocks = blocks;
    this.store = store;
    this.stored = stored;
    Inode changed = file.inode();
    inode = changed != null ? changed : stored.isLost() ? Inode.metafile(stored.number()) : stored;
    metadata = !inode.isVisible() || inode.type() != FileType.REGULAR;
    TreeRoot graft = file.graft();
    grafted = graft != null;
    if (graft != null) {
      new TreeEditor(stored.tree(), store, arena).punch(0, Blocks.END, freeQueue::add);
    }
    tree = new TreeEditor(graft == null ? stored.tree() : graft, store, arena);
    file.holes().forEach((from, to) -> tree.punch(from, to, freeQueue::add));
    dirty = file.blocks().entrySet().iterator();
  }

  /** The inode as it was. */
  Inode stored() {
    return stored;
  }

  /** Writes one block. Returns false if there was none. */
  boolean writeNext() {
    if (!dirty.hasNext()) {
      return false;
    }
    Map.Entry<Long, DirtyBlock> next = dirty.next();
    Pointer shared = next.getValue().shared();
    Pointer block = shared == null ? blocks.write(next.getValue(), metadata) : shared;
    Pointer old = tree.replace(next.getKey(), block);
    Former former = old.hasBlock() ? store.giveUp(old) : Former.NONE;
    if (!metadata && shared == null) {
      overwritten += old.hasBlock() ? 1 : 0;
      if (FileWrites.isOffered(inode)) {
        written.add(new FileWrites.Block(next.getKey(), block.address(), former));
      }
    }
    return true;
  }

  /** The blocks that a policy is to be asked about. */
  FileWrites writes() {
    return new FileWrites(inode, written);
  }

  /** The blocks of data that it has overwritten, and that no policy is asked about. */
  long unoffered() {
    return written.isEmpty() ? overwritten : 0;
  }

  /** Whether a marked file has been given another's blocks, wherever those lie. */
  boolean scatters() {
    return grafted && inode.has(Inode.WRITE_IN_PLACE_FLAG);
  }

  /** Stores the tree, and returns the inode that has it. */
  Inode finish() {
    return inode.withTree(tree.finish());
  }
}
