package cairn.fs.check;

import cairn.api.nvlog.LogService;
import cairn.fs.cache.BlockArena;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Pointer;
import cairn.fs.format.RootRecord;
import cairn.fs.journal.RecordCodec;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.Effect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.UUID;
import java.util.function.Supplier;

/** Checks that the next start can read the log, and the blocks that the log has placed. */
final class LogCheck {
  private static final long IDLE_BUFFER_BYTES = 2 << 20;

  private final BlockReader blocks;
  private final Findings findings;
  private final MapUnion inUse;
  private final BlockArena arena = new BlockArena(new Buffers(IDLE_BUFFER_BYTES));
  private long records;

  private LogCheck(MapUnion inUse, BlockReader blocks, Findings findings) {
    this.blocks = blocks;
    this.findings = findings;
    this.inUse = inUse;
  }

  /** Returns the number of records that are newer than the root. */
  static long run(
      UUID aggregate,
      RootRecord root,
      LogService logs,
      MapUnion inUse,
      BlockReader blocks,
      Findings findings) {
    if (!root.needsLog()) {
      return 0;
    }
    var check = new LogCheck(inUse, blocks, findings);
    try {
      logs.replay(
          aggregate,
          root.epoch(),
          root.logPosition(),
          (consistencyPoint, record) -> {
            if (consistencyPoint > root.consistencyPoint()) {
              long number = check.records++;
              Supplier<String> name = () -> "the log, record " + number;
              findings.attempt(name, () -> check.record(record, name));
            }
          });
    } catch (IOException e) {
      findings.report(() -> "the log", "cannot be read: " + e.getMessage());
    }
    return check.records;
  }

  private void record(byte[] record, Supplier<String> name) {
    try {
      for (Effect effect : RecordCodec.decode(record, arena).effects()) {
        if (effect instanceof Effect.Data data) {
          long inode = data.inode();
          data.blocks().forEach(block -> placed(block, () -> name.get() + ", inode " + inode));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    } finally {
      arena.release();
    }
  }

  private void placed(DirtyBlock block, Supplier<String> name) {
    Pointer pointer = block.placed();
    if (pointer != null) {
      blocks.verify(pointer, findings, name);
      if (inUse.bit(pointer.address())) {
        findings.report(name, "pvbn " + pointer.address() + " is also used elsewhere");
      }
    }
  }
}
