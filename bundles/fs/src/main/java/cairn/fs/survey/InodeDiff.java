package cairn.fs.survey;

import cairn.api.fs.Attributes;
import cairn.api.snapshot.InodeChange;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.TreeRoot;
import cairn.fs.operation.Descriptions;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.TreeDiff;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the inodes that differ between two images of a volume. */
public final class InodeDiff {
  private static final int BLOCKS_PER_STEP = 1024 / Inode.PER_BLOCK;

  private final long beforeId;
  private final long afterId;
  private final List<InodeChange> changes = new ArrayList<>();
  private long next;

  private InodeDiff(long beforeId, long afterId, long firstInode) {
    this.beforeId = beforeId;
    this.afterId = afterId;
    next = Math.max(0, firstInode);
  }

  /** The next changes from an inode on; none at the end. */
  public static List<InodeChange> next(
      Survey survey, long beforeId, long afterId, long firstInode) {
    var diff = new InodeDiff(beforeId, afterId, firstInode);
    boolean more = true;
    while (more && diff.changes.isEmpty()) {
      more = survey.step(diff::advance);
    }
    return diff.changes;
  }

  private boolean advance(Step step) {
    TreeRoot beforeRoot = step.image(beforeId).inodeFile();
    TreeRoot afterRoot = step.image(afterId).inodeFile();
    var blocks = new TreeDiff(beforeRoot, afterRoot, step.virtual());
    var before = new InodeFile(beforeRoot, 1);
    var after = new InodeFile(afterRoot, 1);
    for (int done = 0; done < BLOCKS_PER_STEP; done++) {
      long fbn = blocks.next(next / Inode.PER_BLOCK);
      if (fbn == Blocks.END) {
        return false;
      }
      for (next = Math.max(next, fbn * Inode.PER_BLOCK); next / Inode.PER_BLOCK == fbn; next++) {
        Inode then = before.read(step.virtual(), next);
        compare(step, beforeId, then, afterId, after.read(step.virtual(), next), changes);
      }
    }
    return true;
  }

  /** Adds to a list how one inode has changed, if it has. */
  static void compare(
      Step step,
      long beforeId,
      Inode before,
      long afterId,
      Inode after,
      List<InodeChange> changes) {
    boolean same = before.get(Field.CHANGE) == after.get(Field.CHANGE);
    if (same || !(before.isVisible() || after.isVisible())) {
      return;
    }
    boolean moved =
        before.get(Field.GENERATION) == after.get(Field.GENERATION)
            && (before.get(Field.PARENT) != after.get(Field.PARENT)
                || before.get(Field.COOKIE) != after.get(Field.COOKIE));
    changes.add(
        new InodeChange(
            after.number(),
            describe(step, beforeId, before),
            describe(step, afterId, after),
            moved));
  }

  private static @Nullable Attributes describe(Step step, long id, Inode inode) {
    return inode.isVisible() ? Descriptions.of(step.volume(), id, inode) : null;
  }
}
