package cairn.fs.survey;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.TreeReader;
import org.jspecify.annotations.Nullable;

/** The pointers to a file's data blocks, for one step that reads them mostly in order. */
final class Leaves {
  private final TreeReader tree;
  private final TreeReader.@Nullable Window window;
  private final BlockSource virtual;

  Leaves(TreeRoot root, Step step) {
    tree = new TreeReader(root);
    window = root.level() == 0 ? null : new TreeReader.Window();
    virtual = step.virtual();
  }

  Pointer at(long fbn) {
    return tree.leaf(virtual, fbn, window);
  }

  /** See {@link TreeReader#nextData}. */
  long nextData(long fbn) {
    return tree.nextData(virtual, fbn);
  }
}
