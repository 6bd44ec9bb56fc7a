package cairn.fs.survey;

import cairn.fs.cache.Fetch;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.TreeDiff;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Gathers the blocks that one step wants, so that neighbours come from disk in one read. */
final class Gathering {
  private final Step step;
  private final Consumer<List<Fetch>> loader;
  private final TreeReader.Window container = new TreeReader.Window();
  private final List<Fetch> wanted = new ArrayList<>();

  Gathering(Step step, Consumer<List<Fetch>> loader) {
    this.step = step;
    this.loader = loader;
  }

  /** The physical pointer for a virtual one. */
  Pointer locate(Pointer virtual) {
    return step.volume().locate(step.physical(), virtual, container);
  }

  /** Asks for the first bytes of a physical block. */
  void add(Pointer physical, MemorySegment into) {
    wanted.add(new Fetch(physical, 0, into, false));
  }

  /** Fills the buffers. */
  void load() {
    loader.accept(wanted);
    wanted.clear();
  }

  /** The next fbns at which two trees differ, at most so many. Their blocks are now cached. */
  List<Long> differing(TreeRoot one, TreeRoot other, long firstFbn, int maxBlocks) {
    var diff = new TreeDiff(one, other, step.virtual());
    var left = new Leaves(one, step);
    var right = new Leaves(other, step);
    List<Long> fbns = new ArrayList<>();
    long fbn = diff.next(firstFbn);
    while (fbn < Blocks.END) {
      fbns.add(fbn);
      cache(left.at(fbn));
      cache(right.at(fbn));
      if (fbns.size() == maxBlocks) {
        break;
      }
      fbn++;
      fbn = left.at(fbn).equals(right.at(fbn)) ? diff.next(fbn) : fbn;
    }
    load();
    return fbns;
  }

  private void cache(Pointer virtual) {
    if (!virtual.isHole()) {
      add(locate(virtual), MemorySegment.NULL);
    }
  }
}
