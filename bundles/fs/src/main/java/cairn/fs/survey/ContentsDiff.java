package cairn.fs.survey;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Range;
import cairn.api.mirror.SnapshotDiff.Ranges;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.TreeDiff;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the ranges in which a regular file differs between two snapshots. Every write gives a new
 * vvbn, in place or not, so equal pointers mean equal bytes. The reverse does not hold after blocks
 * have been shared, so two blocks that have the same checksum are compared.
 */
final class ContentsDiff {
  private static final int MAX_BLOCKS = 512;

  /** One block of data, or a hole of any length. */
  private record Change(long fbn, long blocks, Pointer now, Pointer then) {}

  /** A change that may be none, with room for its two blocks. */
  private record Doubt(Change change, MemorySegment now, MemorySegment then) {}

  private final Step step;
  private final Inode file;
  private final Inode other;
  private final List<Change> changes = new ArrayList<>();

  ContentsDiff(Step step, Handle handle, long otherId) {
    this.step = step;
    file = new Image(step, handle.snapshotId()).require(handle);
    other = new Image(step, otherId).find(handle);
  }

  Ranges from(Gathering gathering, long offsetBytes, int maxBlocks) {
    if (offsetBytes >= file.sizeBytes()) {
      return new Ranges(List.of(), SnapshotDiff.END);
    }
    if (file.has(Inode.INLINE_FLAG)) {
      return new Ranges(List.of(new Range(0, file.sizeBytes(), false)), SnapshotDiff.END);
    }
    long nextOffsetBytes =
        collect(offsetBytes / Blocks.BYTES, Math.clamp(maxBlocks, 1, MAX_BLOCKS));
    dropUnchanged(gathering);
    return new Ranges(ranges(), nextOffsetBytes);
  }

  private long collect(long firstFbn, int maxChanges) {
    var diff = new TreeDiff(file.tree(), other.tree(), step.virtual());
    var now = new Leaves(file.tree(), step);
    var then = new Leaves(other.tree(), step);
    boolean wasInline = other.has(Inode.INLINE_FLAG) && other.sizeBytes() > 0;
    long endFbn = Blocks.covering(file.sizeBytes());
    long fbn = firstFbn;
    while (fbn < endFbn && changes.size() < maxChanges) {
      Pointer block = now.at(fbn);
      Pointer old = then.at(fbn);
      if (block.equals(old) && !(wasInline && fbn == 0)) {
        fbn = diff.next(fbn);
      } else {
        long blocks = block.isHole() ? Math.min(endFbn, now.nextData(fbn)) - fbn : 1;
        changes.add(new Change(fbn, blocks, block, old));
        fbn += blocks;
      }
    }
    return fbn < endFbn ? fbn * Blocks.BYTES : SnapshotDiff.END;
  }

  private void dropUnchanged(Gathering gathering) {
    List<Doubt> doubts = new ArrayList<>();
    for (Change change : changes) {
      if (change.now().hasBlock() && change.then().hasBlock()) {
        Pointer now = gathering.locate(change.now());
        Pointer then = gathering.locate(change.then());
        if (now.checksum() == then.checksum()) {
          var doubt = new Doubt(change, newBlock(), newBlock());
          gathering.add(now, doubt.now());
          gathering.add(then, doubt.then());
          doubts.add(doubt);
        }
      }
    }
    gathering.load();
    for (Doubt doubt : doubts) {
      if (doubt.now().mismatch(doubt.then()) < 0) {
        changes.remove(doubt.change());
      }
    }
  }

  private List<Range> ranges() {
    List<Range> ranges = new ArrayList<>();
    for (Change change : changes) {
      boolean hole = change.now().isHole();
      long from = change.fbn() * Blocks.BYTES;
      long to = from + change.blocks() * Blocks.BYTES;
      Range last = ranges.isEmpty() ? null : ranges.getLast();
      if (last != null && last.hole() == hole && last.offsetBytes() + last.lengthBytes() == from) {
        from = ranges.removeLast().offsetBytes();
      }
      ranges.add(new Range(from, (hole ? to : Math.min(to, file.sizeBytes())) - from, hole));
    }
    return ranges;
  }

  private static MemorySegment newBlock() {
    return MemorySegment.ofArray(new byte[Blocks.BYTES]);
  }
}
