package cairn.api.raid;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The RAID groups of one aggregate. Any thread may call any method.
 *
 * <p>The array hides the failure of as many disks as its level allows. An exception from a write or
 * a flush means that it has failed and accepts no more.
 */
@ProviderType
public interface RaidArray extends AutoCloseable {
  /** The size limit of a root record. */
  int MAX_ROOT_BYTES = 4096;

  UUID id();

  String name();

  /** The groups. The same object is returned until a disk or a group joins. */
  List<GroupGeometry> geometry();

  /** The newest valid root. By the time a writable array opens, every member holds it. */
  byte[] root();

  /**
   * Reads consecutive blocks of one column, on the calling thread. A block whose CRC-32C is not the
   * expected one is rebuilt from parity and rewritten. The caller keeps the blocks live meanwhile.
   *
   * @param into off the heap, aligned to a block, one block for each checksum
   * @return the blocks, counted from 0, that could not be read; empty if all is well
   */
  BitSet read(long firstPvbn, int[] checksums, MemorySegment into);

  /**
   * Starts a write. A power cut at any moment, followed by the loss of as many disks as the level
   * allows, damages no block but the written ones.
   *
   * <p>Writes in flight together never share a stripe. The future completes when the buffer may be
   * reused and the blocks can be read; they are durable after the next {@link #flush}.
   */
  CompletableFuture<Void> write(StripeWrite write);

  /**
   * Starts several writes, as {@link #write} does. They are of one group, in the order of their
   * stripes, and have at most {@link StripeWrite#MAX_STRIPES} stripes in all. Together they cost no
   * more flushes than one.
   */
  CompletableFuture<Void> writeAll(List<StripeWrite> writes);

  /** Makes every completed write durable, parity included. */
  void flush() throws IOException;

  /** Makes a new root durable on every member. It does not flush earlier writes first. */
  void writeRoot(byte[] root) throws IOException;

  /**
   * Has the host set space aside for a group's first stripes on all of its disks, present and
   * future.
   *
   * @return false if the host has no room
   */
  boolean provision(int group, long stripes) throws IOException;

  /** Introduces the file system, and so lets rebuilds and scheduled scrubs start or resume. */
  void attach(BlockOwner owner);

  ArrayStatus status();

  /**
   * Adds spare disks: to the last group until it is full, then as new groups. Their space shows in
   * {@link #geometry} once they have joined, which may be after this returns.
   */
  void add(List<String> disks, boolean force) throws IOException;

  /** Starts a scrub, or joins the one that is running. */
  CompletableFuture<ScrubResult> scrub();

  /**
   * Compares parity with data in a run of at most {@link StripeWrite#MAX_STRIPES} stripes, and
   * changes nothing.
   *
   * @param wanted the stripes, counted from {@code firstStripe}, to compare
   * @return those of them whose parity is wrong, as far as the disks that are present can tell
   */
  BitSet checkParity(int group, long firstStripe, BitSet wanted) throws IOException;

  /** Stops background work. After this no call reaches the {@link BlockOwner}. */
  @Override
  void close() throws IOException;
}
