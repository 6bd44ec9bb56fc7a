package cairn.fs.aggregate;

import cairn.api.nvlog.LogService;
import cairn.fs.cp.WritePath;
import cairn.fs.format.Pointer;
import cairn.fs.format.RootRecord;
import cairn.fs.journal.RecordCodec;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.Effect;
import cairn.fs.layer.Generation;
import cairn.fs.layer.Layers;
import cairn.fs.operation.TreeCost;
import java.io.IOException;
import java.util.UUID;

/** Applies what the log has beyond the last consistency point, in memory alone. */
final class Replay {
  private Replay() {}

  static void run(WritePath path, LogService logs) throws IOException {
    Layers layers = path.layers().peek();
    RootRecord root = layers.committed().root();
    checkCurrent(path.blocks().array().id(), root, logs);
    if (!root.needsLog()) {
      return;
    }
    logs.replay(
        path.blocks().array().id(),
        root.epoch(),
        root.logPosition(),
        (consistencyPoint, record) -> {
          if (consistencyPoint > root.consistencyPoint()) {
            apply(path, layers, RecordCodec.decode(record, layers.open().arena()));
          }
        });
  }

  /** A root of an epoch is durable before that epoch's log is started. */
  static void checkCurrent(UUID id, RootRecord root, LogService logs) throws OutOfDateException {
    long logEpoch = logs.lastEpoch(id);
    if (logEpoch > root.epoch()) {
      throw new OutOfDateException(root.epoch(), logEpoch);
    }
  }

  private static void apply(WritePath path, Layers layers, RecordCodec.Change change)
      throws IOException {
    if (!layers.committed().volumes().containsKey(change.slot())) {
      throw new IOException("its log has a record for the empty volume slot " + change.slot());
    }
    Generation open = layers.open();
    open.apply(change.slot(), change.effects());
    open.noteRequest(change.requestId());
    long detour = TreeCost.detour(change.effects());
    long cost = TreeCost.of(change.effects()) + detour;
    path.budget().restore(cost);
    open.noteReserved(cost);
    open.noteDetour(detour);
    for (Effect effect : change.effects()) {
      if (effect instanceof Effect.Data data) {
        for (DirtyBlock block : data.blocks()) {
          Pointer placed = block.placed();
          if (placed != null) {
            path.allocator().reserve(placed.address(), open.number());
          }
        }
      }
    }
  }
}
