package cairn.fs.survey;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Entries;
import cairn.api.mirror.SnapshotDiff.Entry;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.directory.EntryBlock;
import cairn.fs.format.Blocks;
import cairn.fs.format.TreeRoot;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the entries that a directory has in one snapshot and not in another. Entries never move, so
 * only the blocks that differ are read, each beside its counterpart.
 */
final class DirectoryDiff {
  private static final int MAX_ENTRIES = 1024;

  /** A block of names of the usual length has at least so many. */
  private static final int ENTRIES_PER_BLOCK = 64;

  private final Step step;
  private final Image image;
  private final Image other;
  private final TreeRoot tree;
  private final TreeRoot otherTree;

  DirectoryDiff(Step step, Handle directory, long otherId) {
    this.step = step;
    image = new Image(step, directory.snapshotId());
    other = new Image(step, otherId);
    tree = image.require(directory).tree();
    otherTree = other.find(directory).tree();
  }

  Entries after(Gathering gathering, long afterCookie, int maxEntries) {
    int max = Math.clamp(maxEntries, 1, MAX_ENTRIES);
    int maxBlocks = Math.ceilDiv(max, ENTRIES_PER_BLOCK);
    List<Long> fbns =
        gathering.differing(tree, otherTree, (afterCookie + 1) / Blocks.BYTES, maxBlocks);
    List<Entry> found = new ArrayList<>();
    for (long fbn : fbns) {
      Set<DirectoryEntry> others = new HashSet<>(read(otherTree, fbn));
      for (DirectoryEntry entry : read(tree, fbn)) {
        if (entry.cookie() <= afterCookie || entry.name().isHidden()) {
          continue;
        }
        Handle file = image.handle(entry.inode());
        if (!others.contains(entry) || other.find(file).isFree()) {
          found.add(new Entry(entry.name(), file, entry.type(), entry.cookie()));
        }
        if (found.size() == max) {
          return new Entries(found, entry.cookie());
        }
      }
    }
    boolean end = fbns.size() < maxBlocks;
    return new Entries(found, end ? SnapshotDiff.END : (fbns.getLast() + 1) * Blocks.BYTES - 1);
  }

  private List<DirectoryEntry> read(TreeRoot root, long fbn) {
    byte[] bytes = new byte[Blocks.BYTES];
    new TreeReader(root).read(step.virtual(), fbn, 0, MemorySegment.ofArray(bytes));
    var block = new EntryBlock(fbn, bytes);
    return block.holdsEntries() ? block.entries() : List.of();
  }
}
