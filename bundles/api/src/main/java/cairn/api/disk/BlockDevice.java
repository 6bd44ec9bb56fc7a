package cairn.api.disk;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A file or block device. Offsets, lengths and buffer addresses are multiples of {@link
 * #BLOCK_BYTES}, and buffers are off the heap. Any thread may call any method.
 *
 * <p>Until {@link #flush} returns, a power cut may drop, tear or reorder writes.
 */
@ProviderType
public interface BlockDevice extends AutoCloseable {
  int BLOCK_BYTES = 4096;

  /** The name by which an administrator knows it. */
  String name();

  long sizeBytes();

  void read(long offsetBytes, MemorySegment into) throws IOException;

  void write(long offsetBytes, MemorySegment data) throws IOException;

  /** Reads extents, all at once where the device can. */
  default void readAll(List<Extent> extents) throws IOException {
    for (Extent extent : extents) {
      read(extent.offsetBytes(), extent.memory());
    }
  }

  /** Writes extents that do not overlap, in any order, and all at once where the device can. */
  default void writeAll(List<Extent> extents) throws IOException {
    for (Extent extent : extents) {
      write(extent.offsetBytes(), extent.memory());
    }
  }

  /** Like writing zeros, but quicker where the host can. It may undo {@link #provision}. */
  void zero(long offsetBytes, long lengthBytes) throws IOException;

  /** Throws if the device is no longer there, as when its file has been deleted or cut short. */
  void probe() throws IOException;

  /** Makes every write that has returned durable. */
  void flush() throws IOException;

  /**
   * Has the host set space aside for a range of a sparse file, so that writing there cannot fail
   * for lack of it. The contents do not change.
   *
   * @return false if the host has no room
   */
  boolean provision(long offsetBytes, long lengthBytes) throws IOException;

  /**
   * Whether the host could provision the first bytes of so many devices like this one, and keep a
   * little for itself. Worth asking first, since a provision that fails keeps what it got.
   */
  boolean hasRoomFor(long firstBytes, int devices) throws IOException;

  @Override
  void close() throws IOException;
}
