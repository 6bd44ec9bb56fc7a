package cairn.fs.policy;

import cairn.api.fs.Handle;
import cairn.api.layout.WriteAllocationPolicy;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * How large files have been read, in a table where a newcomer takes another's place. Any thread may
 * call it, and takes no lock: a count that is lost in a race does not matter.
 */
public final class ReadHistory {
  private static final int PLACES = 4096;

  /** Clients send reads out of order: so many of their lengths away is still in sequence. */
  private static final long SLACK_READS = 16;

  /** The bytes that have been read of one file. */
  public record Totals(long sequentialBytes, long randomBytes) {}

  private static final class Reads {
    final Handle file;
    long nextOffsetBytes;
    long sequentialBytes;
    long randomBytes;

    Reads(Handle file) {
      this.file = file;
    }
  }

  private final AtomicReferenceArray<@Nullable Reads> places = new AtomicReferenceArray<>(PLACES);

  public void note(Handle file, long sizeBytes, long offsetBytes, int lengthBytes) {
    if (sizeBytes < WriteAllocationPolicy.MIN_UNMARKED_BYTES || file.snapshotId() != 0) {
      return;
    }
    Reads reads = places.get(place(file));
    if (reads == null || !reads.file.equals(file)) {
      reads = new Reads(file);
      places.set(place(file), reads);
    }
    if (Math.abs(offsetBytes - reads.nextOffsetBytes) <= SLACK_READS * lengthBytes) {
      reads.sequentialBytes += lengthBytes;
    } else {
      reads.randomBytes += lengthBytes;
    }
    reads.nextOffsetBytes = offsetBytes + lengthBytes;
  }

  public Totals of(Handle file) {
    Reads reads = places.get(place(file));
    return reads == null || !reads.file.equals(file)
        ? new Totals(0, 0)
        : new Totals(reads.sequentialBytes, reads.randomBytes);
  }

  private static int place(Handle file) {
    return Long.hashCode(file.inode() ^ file.volumeId()) & (PLACES - 1);
  }
}
