package cairn.fs.cp;

import cairn.fs.layer.Committed;
import cairn.fs.policy.Patience;
import cairn.fs.tree.Bitmap;
import java.util.concurrent.Executor;

/** What all the volumes' parts of one consistency point have in common. */
record Workplace(
    WritePath path,
    Executor executor,
    Committed before,
    AggregateWriter aggregate,
    FrozenBlocks frozen,
    MoveList moves,
    Patience patience) {
  /** Whether the last consistency point has a pvbn, so that it can be read. */
  boolean wasUsed(long pvbn) {
    return new Bitmap(before.root().maps().activeMap(), aggregate.source()).get(pvbn);
  }
}
