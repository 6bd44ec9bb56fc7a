package cairn.fs.journal;

import cairn.fs.layer.Generation;

/**
 * A change in the journal's queue.
 *
 * @param bulkBlocks its data blocks if they are worth placing, otherwise 0
 * @param logBytes the room that is kept for it in the log
 */
public record Entry(
    Generation generation, RecordCodec.Change change, int bulkBlocks, long logBytes) {
  Entry withLogBytes(long bytes) {
    return new Entry(generation, change, bulkBlocks, bytes);
  }
}
