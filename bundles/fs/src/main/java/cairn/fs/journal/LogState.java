package cairn.fs.journal;

import cairn.api.nvlog.Log;
import cairn.fs.format.RootRecord;
import org.jspecify.annotations.Nullable;

/** The log, the room in it, and where a replay would have to start. Any thread may call it. */
public final class LogState {
  private @Nullable Log log;
  private long reservedBytes;
  private long flushedPosition;
  private long newestGeneration;
  private long positionBeforeNewest;

  /** Starts to use an empty log. The next root says so, and no change comes before that. */
  public synchronized void use(Log empty) {
    log = empty;
  }

  /** From now on changes become durable through consistency points alone. */
  public synchronized void stop() {
    log = null;
  }

  synchronized @Nullable Log log() {
    return log;
  }

  /**
   * Keeps room for a record.
   *
   * @return the bytes kept, or -1 if a consistency point has to make room first
   */
  public synchronized long tryReserve(int recordBytes) {
    if (log == null) {
      return 0;
    }
    long bytes = log.worstCaseBytes(recordBytes);
    if (bytes > log.capacityBytes()) {
      throw new IllegalArgumentException("the log is too small for " + recordBytes + " bytes");
    }
    if (log.usedBytes() + reservedBytes + bytes > log.capacityBytes()) {
      return -1;
    }
    reservedBytes += bytes;
    return bytes;
  }

  public synchronized void cancel(long bytes) {
    reservedBytes -= bytes;
  }

  /** Cuts a reservation down to a record that has become smaller, and returns what is left. */
  synchronized long shrink(long bytes, int recordBytes) {
    long left = log == null ? 0 : Math.min(bytes, log.worstCaseBytes(recordBytes));
    reservedBytes -= bytes - left;
    return left;
  }

  /** Whether it is time for a consistency point, so that nobody has to wait for room. */
  public synchronized boolean isHalfFull() {
    return log != null && log.usedBytes() + reservedBytes > log.capacityBytes() / 2;
  }

  /** Announces appends up to a generation. Returns the log, or null if it is out of use. */
  synchronized @Nullable Log beginAppend(long generation) {
    if (log != null && generation > newestGeneration) {
      newestGeneration = generation;
      positionBeforeNewest = flushedPosition;
    }
    return log;
  }

  synchronized void flushed(long position) {
    flushedPosition = position;
  }

  /**
   * The log position for the root of a consistency point. A log that is out of use is still needed
   * if it holds records of a later generation.
   */
  public synchronized long replayPosition(long consistencyPoint) {
    if (newestGeneration > consistencyPoint) {
      return positionBeforeNewest;
    }
    return log == null ? RootRecord.NO_LOG : flushedPosition;
  }

  /** Frees what lies before the position in a durable root. */
  public synchronized void release(long position) {
    if (log != null && position != RootRecord.NO_LOG) {
      log.release(position);
    }
  }
}
