package cairn.fs.journal;

import cairn.api.nvlog.Log;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Appends entries to the log and flushes it. One thread at a time calls it. */
final class LogWriter {
  private final LogState state;
  private final Buffers buffers;
  private MemorySegment buffer = MemorySegment.NULL;

  LogWriter(LogState state, Buffers buffers) {
    this.state = state;
    this.buffers = buffers;
  }

  /** Returns false, having done nothing, if the log is out of use. */
  boolean write(List<Entry> entries) throws IOException {
    if (entries.isEmpty()) {
      return state.log() != null;
    }
    Log log = state.beginAppend(entries.getLast().generation().number());
    if (log == null) {
      return false;
    }
    for (Entry entry : entries) {
      int bytes = RecordCodec.maxBytes(entry.change().effects());
      if (bytes > buffer.byteSize()) {
        buffer = buffers.take((int) Blocks.covering(bytes));
      }
      log.append(entry.generation().number(), RecordCodec.encode(entry.change(), buffer));
    }
    state.flushed(log.flush());
    return true;
  }
}
