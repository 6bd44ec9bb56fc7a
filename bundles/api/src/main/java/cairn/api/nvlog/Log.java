package cairn.api.nvlog;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A preallocated ring of checksummed records. After a power cut it holds a prefix of the records
 * that were appended, each whole, and at least all that were flushed.
 *
 * <p>One thread at a time appends and flushes; any thread may ask for sizes and release. After an
 * exception every later append and flush fails too.
 */
@ProviderType
public interface Log extends AutoCloseable {
  /** The size limit of a record. */
  int MAX_RECORD_BYTES = 1280 * 1024;

  /** The ring's size, less what the log keeps for itself. */
  long capacityBytes();

  /** The most that a record of this size can add to {@link #usedBytes}, if flushed alone. */
  long worstCaseBytes(int recordBytes);

  /** The space between the released position and the end, with what is not flushed yet. */
  long usedBytes();

  /**
   * Copies a record into the current group. It can reach the device at any time from now on.
   *
   * @throws IllegalStateException if there is no room: the caller reserves it beforehand
   */
  void append(long consistencyPoint, MemorySegment record) throws IOException;

  /**
   * Group commit: makes all appended records durable, usually with one write and one device flush.
   * With nothing to do it touches no device.
   *
   * @return the position of the next record, from which a replay can start
   */
  long flush() throws IOException;

  /** Frees the space before a position that {@link #flush} returned. Touches no device. */
  void release(long position);

  @Override
  void close() throws IOException;
}
