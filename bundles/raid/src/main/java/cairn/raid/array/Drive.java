package cairn.raid.array;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import cairn.api.disk.DiskTimeoutException;
import cairn.api.disk.Extent;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Buffer;
import cairn.raid.format.Superblock;
import cairn.raid.format.Superblock.Holder;
import cairn.raid.format.Superblocks;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.NavigableMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A disk while an array uses it. Any thread may call it. */
final class Drive {
  private final Disk disk;
  private final UUID id;
  private final boolean hasDeadline;
  private final BlockDevice device;

  /** In a read-only array, what journal replay would have written, by offset. */
  private final @Nullable NavigableMap<Long, byte[]> overlay;

  /** Starts at one, since a killed process may have left writes in the host's cache. */
  private final AtomicLong writes = new AtomicLong(1);

  private final AtomicInteger strikes = new AtomicInteger();
  private final AtomicBoolean ailing = new AtomicBoolean();
  private volatile long flushedWrites;
  private volatile boolean dropped;
  private volatile long filledStripes;
  private volatile long durablyFilledStripes;
  private @Nullable IOException flushFailure;

  /** Without parity there is nowhere else to turn, so a deadline would only cost time. */
  Drive(Disk disk, RaidLevel level, boolean readOnly) {
    this.disk = disk;
    this.id = disk.id().orElseThrow();
    this.hasDeadline = level.parityDisks() > 0;
    this.device = hasDeadline ? disk.deviceWithDeadline() : disk.device();
    this.overlay = readOnly ? new ConcurrentSkipListMap<>() : null;
  }

  Disk disk() {
    return disk;
  }

  UUID id() {
    return id;
  }

  String name() {
    return disk.name();
  }

  Holder asHolder() {
    return new Holder(id, name(), disk.sizeBytes(), Superblock.Standing.TRUSTED);
  }

  void read(long offsetBytes, MemorySegment into) throws IOException {
    device.read(offsetBytes, into);
    applyOverlay(offsetBytes, into);
  }

  void readAll(List<Extent> extents) throws IOException {
    device.readAll(extents);
    extents.forEach(extent -> applyOverlay(extent.offsetBytes(), extent.memory()));
  }

  void writeAll(List<Extent> extents) throws IOException {
    if (overlay == null) {
      device.writeAll(extents);
      writes.incrementAndGet();
      return;
    }
    for (Extent extent : extents) {
      for (long at = 0; at < extent.memory().byteSize(); at += BLOCK_BYTES) {
        overlay.put(
            extent.offsetBytes() + at, extent.memory().asSlice(at, BLOCK_BYTES).toArray(JAVA_BYTE));
      }
    }
  }

  void zero(long offsetBytes, long lengthBytes) throws IOException {
    device.zero(offsetBytes, lengthBytes);
    writes.incrementAndGet();
  }

  void stamp(Superblock superblock) throws IOException {
    Superblocks.write(disk, device, superblock);
    writes.incrementAndGet();
    flush();
  }

  boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    return device.provision(offsetBytes, lengthBytes);
  }

  boolean hasRoomFor(long firstBytes, int devices) throws IOException {
    return device.hasRoomFor(firstBytes, devices);
  }

  boolean needsFlush() {
    return overlay == null && flushedWrites != writes.get();
  }

  /**
   * One flush runs at a time, and a failure is for ever: the host reports a lost write only once,
   * and a second flush would succeed without it.
   */
  void flush() throws IOException {
    long wanted = writes.get();
    synchronized (this) {
      if (flushFailure != null) {
        throw flushFailure;
      }
      if (overlay == null && flushedWrites < wanted) {
        long covered = writes.get();
        try {
          device.flush();
        } catch (IOException e) {
          flushFailure = e;
          throw e;
        }
        flushedWrites = covered;
      }
    }
  }

  /** Tells a disk that has gone from one with a bad block: it cannot read either label. */
  boolean isGone(IOException readError) {
    if (readError instanceof DiskTimeoutException) {
      return true;
    }
    return !canRead(0) && !canRead(disk.sizeBytes() - Disk.EDGE_BYTES);
  }

  /**
   * Throws if the disk has gone. A disk that hangs answers a probe from the host's memory, so where
   * no other call has a deadline this reads a label too.
   */
  void checkAnswers() throws IOException {
    BlockDevice guarded = disk.deviceWithDeadline();
    guarded.probe();
    if (!hasDeadline) {
      try (Buffer buffer = Buffer.ofBlocks(1)) {
        try {
          guarded.read(0, buffer.memory());
        } catch (IOException _) {
          guarded.read(disk.sizeBytes() - Disk.EDGE_BYTES, buffer.memory());
        }
      }
    }
  }

  /** Counts a failed read, or a repair that did not stick, and returns the total. */
  int strike() {
    return strikes.incrementAndGet();
  }

  void forgive() {
    strikes.set(0);
  }

  /** Whether it keeps failing, and serves only until another disk has its contents. */
  boolean isAiling() {
    return ailing.get();
  }

  /** Returns false if that was known. */
  boolean markAiling() {
    return !ailing.getAndSet(true);
  }

  boolean isDropped() {
    return dropped;
  }

  void drop() {
    dropped = true;
  }

  /** The watermark of an incoming or joining disk. */
  long filledStripes() {
    return filledStripes;
  }

  long durablyFilledStripes() {
    return durablyFilledStripes;
  }

  void filledTo(long stripe) {
    filledStripes = Math.max(filledStripes, stripe);
  }

  /** Says that all that has been filled so far has been flushed. */
  void fillIsDurable() {
    durablyFilledStripes = filledStripes;
  }

  private boolean canRead(long offsetBytes) {
    try (Buffer buffer = Buffer.ofBlocks(1)) {
      device.probe();
      device.read(offsetBytes, buffer.memory());
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private void applyOverlay(long offsetBytes, MemorySegment into) {
    if (overlay != null) {
      overlay
          .subMap(offsetBytes, offsetBytes + into.byteSize())
          .forEach(
              (at, block) -> into.asSlice(at - offsetBytes).copyFrom(MemorySegment.ofArray(block)));
    }
  }
}
