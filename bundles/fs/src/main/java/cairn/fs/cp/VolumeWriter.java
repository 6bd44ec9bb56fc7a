package cairn.fs.cp;

import cairn.api.fs.FileType;
import cairn.fs.format.Blocks;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.DirtyFile;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.tree.FreeQueue;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes one volume's part of a consistency point, a little at a time, in the order of inodes. */
final class VolumeWriter {
  private final AggregateWriter aggregate;
  private final int slot;
  private final StoredVolume before;
  private final VolumeChanges changes;
  private final VirtualStore store;
  private final TreeEditor inodeFile;
  private final FreeQueue freeQueue;
  private final Iterator<Map.Entry<Long, DirtyFile>> files;
  private @Nullable FileWriter current;
  private long inodeBlock = -1;

  VolumeWriter(AggregateWriter aggregate, int slot, StoredVolume before, VolumeChanges changes) {
    this.aggregate = aggregate;
    this.slot = slot;
    this.before = before;
    this.changes = changes;
    store = new VirtualStore(aggregate, slot, before);
    FsInfo info = before.record().info();
    inodeFile = new TreeEditor(info.inodeFile(), store, aggregate.arena(), Inode.LOST);
    freeQueue = new FreeQueue(info.freeQueue(), store, store, aggregate.arena());
    files = new TreeMap<>(changes.files()).entrySet().iterator();
  }

  int slot() {
    return slot;
  }

  FreeQueue freeQueue() {
    return freeQueue;
  }

  /** Writes one more block or inode. Returns false if there was none. */
  boolean writeNext() {
    if (current == null) {
      if (!files.hasNext()) {
        return false;
      }
      Map.Entry<Long, DirtyFile> next = files.next();
      current = new FileWriter(next.getKey(), next.getValue());
    }
    if (!current.writeNext()) {
      current = null;
    }
    return true;
  }

  StoredVolume finish() {
    VolumeRecord old = before.record();
    TreeRoot inodes = inodeFile.finish();
    FreeQueueRoot queue = freeQueue.finish();
    TreeRoot activeMap = store.finishActiveMap();
    long freeing = queue.length() == 0 ? 0 : old.info().freeingBlocks() + freeQueue.blocksAdded();
    long files = old.info().files() + changes.fileChange();
    VolumeLabel label = changes.label();
    Map<String, String> settings = changes.settings();
    var record =
        new VolumeRecord(
            label == null ? old.label() : label,
            new FsInfo(store.usedBlocks(), freeing, files, inodes, activeMap, queue),
            store.finishContainer(),
            settings == null ? old.settings() : writeSettings(aggregate, slot, old, settings),
            store.nextVvbn(),
            changes.nextInode() < ReservedInodes.FIRST_ORDINARY
                ? old.nextInode()
                : changes.nextInode());
    record.write(aggregate.volumeTable().edit(slot));
    return new StoredVolume(record, settings == null ? before.settings() : settings);
  }

  /** Empties a volume's slot, and leaves its blocks to the aggregate's free queue. */
  static void destroy(AggregateWriter aggregate, int slot, VolumeRecord record) {
    writeSettings(aggregate, slot, record, Map.of());
    aggregate
        .editor(record.container(), Owner.container(slot))
        .punch(0, Blocks.END, aggregate.freeQueue()::add);
    aggregate.volumeTable().edit(slot).fill((byte) 0);
  }

  private static TreeRoot writeSettings(
      AggregateWriter aggregate, int slot, VolumeRecord old, Map<String, String> settings) {
    int tree = Owner.settings(slot);
    var oldBlocks =
        new FreeQueue(
            FreeQueueRoot.EMPTY, aggregate.store(tree), aggregate.store(tree), aggregate.arena());
    TreeEditor editor = aggregate.editor(old.settings(), tree);
    editor.punch(0, Blocks.END, oldBlocks::add);
    while (!oldBlocks.isEmpty()) {
      oldBlocks.freeOne();
    }
    MemorySegment bytes = MemorySegment.ofArray(SettingsCodec.encode(settings));
    for (int fbn = 0; fbn < bytes.byteSize() / Blocks.BYTES; fbn++) {
      editor.edit(fbn).copyFrom(Blocks.slice(bytes, fbn));
    }
    return editor.finish();
  }

  /** An inode's place in the inode file. The block before it is finished, and is stored. */
  private MemorySegment inodeSlot(long number) {
    long fbn = number / Inode.PER_BLOCK;
    if (inodeBlock >= 0 && inodeBlock != fbn) {
      inodeFile.settle(inodeBlock);
    }
    inodeBlock = fbn;
    return inodeFile.edit(fbn).asSlice(number % Inode.PER_BLOCK * Inode.BYTES, Inode.BYTES);
  }

  private final class FileWriter {
    private final MemorySegment place;
    private final Inode inode;
    private final boolean metadata;
    private final TreeEditor tree;
    private final Iterator<Map.Entry<Long, DirtyBlock>> blocks;

    FileWriter(long number, DirtyFile file) {
      place = inodeSlot(number);
      var stored = new Inode(number, place.toArray(ValueLayout.JAVA_BYTE));
      Inode changed = file.inode();
      inode = changed != null ? changed : stored.isLost() ? Inode.metafile(number) : stored;
      metadata = !inode.isVisible() || inode.type() != FileType.REGULAR;
      tree = new TreeEditor(stored.tree(), store, aggregate.arena());
      file.holes().forEach((from, to) -> tree.punch(from, to, freeQueue::add));
      blocks = file.blocks().entrySet().iterator();
    }

    /** Writes a block, or at last the inode, and then returns false. */
    boolean writeNext() {
      if (!blocks.hasNext()) {
        place.copyFrom(inode.withTree(tree.finish()).bytes());
        return false;
      }
      Map.Entry<Long, DirtyBlock> block = blocks.next();
      Pointer old = tree.replace(block.getKey(), store.write(block.getValue(), metadata));
      if (old.hasBlock()) {
        store.free(old, 0);
      }
      return true;
    }
  }
}
