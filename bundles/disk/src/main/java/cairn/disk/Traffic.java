package cairn.disk;

import cairn.api.node.Counters;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Counts the reads and writes of a set of devices. */
final class Traffic implements Counters {
  private final LongAdder reads = new LongAdder();
  private final LongAdder writes = new LongAdder();
  private final LongAdder readBytes = new LongAdder();
  private final LongAdder writtenBytes = new LongAdder();

  void read(long bytes) {
    reads.increment();
    readBytes.add(bytes);
  }

  void wrote(long bytes) {
    writes.increment();
    writtenBytes.add(bytes);
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(
        DISK_READS, reads.sum(),
        DISK_WRITES, writes.sum(),
        DISK_READ_BYTES, readBytes.sum(),
        DISK_WRITE_BYTES, writtenBytes.sum());
  }
}
