package cairn.dedupe;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import cairn.api.sharing.BlockSharing.Block;
import cairn.api.sharing.BlockSharing.Place;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * One block for each fingerprint, in a fixed amount of memory outside the heap. For one thread at a
 * time. The entries lie in a row, and each bucket heads a chain of them:
 *
 * <pre>
 *  0  u32  checksum
 *  4  i32  the next entry of the chain, or -1
 *  8  u64  digest
 * 16  u64  inode
 * 24  u64  fbn
 * 32  u64  vvbn
 * </pre>
 */
final class FingerprintTable implements AutoCloseable {
  private static final long ENTRY_BYTES = 40;

  /** An entry and its bucket. */
  static final long BYTES_PER_BLOCK = ENTRY_BYTES + Integer.BYTES;

  private static final long CHECKSUM = 0;
  private static final long NEXT = 4;
  private static final long DIGEST = 8;
  private static final long INODE = 16;
  private static final long FBN = 24;
  private static final long VVBN = 32;
  private static final int NONE = -1;
  private static final long SCATTER = 0x9E3779B97F4A7C15L;

  private final Arena arena = Arena.ofShared();
  private final int capacity;
  private final MemorySegment entries;
  private final MemorySegment buckets;
  private int size;

  FingerprintTable(int capacity) {
    this.capacity = capacity;
    MemorySegment memory = arena.allocate(capacity * BYTES_PER_BLOCK, Long.BYTES);
    entries = memory.asSlice(0, capacity * ENTRY_BYTES);
    buckets = memory.asSlice(entries.byteSize());
    clear();
  }

  int size() {
    return size;
  }

  int capacity() {
    return capacity;
  }

  @Nullable Block find(int checksum, long digest) {
    int entry = entryOf(checksum, digest);
    if (entry == NONE) {
      return null;
    }
    long at = entry * ENTRY_BYTES;
    var place = new Place(entries.get(JAVA_LONG, at + INODE), entries.get(JAVA_LONG, at + FBN));
    return new Block(place, entries.get(JAVA_LONG, at + VVBN), checksum);
  }

  /** Makes this the block of its fingerprint. A new fingerprint is dropped if there is no room. */
  void put(Block block, long digest) {
    int entry = entryOf(block.checksum(), digest);
    if (entry == NONE) {
      if (size == capacity) {
        return;
      }
      entry = size;
      entries.set(JAVA_INT, entry * ENTRY_BYTES + CHECKSUM, block.checksum());
      entries.set(JAVA_LONG, entry * ENTRY_BYTES + DIGEST, digest);
      linkNewest();
    }
    long at = entry * ENTRY_BYTES;
    entries.set(JAVA_LONG, at + INODE, block.place().inode());
    entries.set(JAVA_LONG, at + FBN, block.place().fbn());
    entries.set(JAVA_LONG, at + VVBN, block.vvbn());
  }

  /** Forgets the blocks whose checksum, unsigned, is this or more. */
  void keepBelow(long checksum) {
    long endBytes = size * ENTRY_BYTES;
    clear();
    for (long at = 0; at < endBytes; at += ENTRY_BYTES) {
      if (Integer.toUnsignedLong(entries.get(JAVA_INT, at + CHECKSUM)) < checksum) {
        MemorySegment.copy(entries, at, entries, size * ENTRY_BYTES, ENTRY_BYTES);
        linkNewest();
      }
    }
  }

  void clear() {
    size = 0;
    buckets.fill((byte) NONE);
  }

  @Override
  public void close() {
    arena.close();
  }

  /** Takes in the entry that has been written behind the last. */
  private void linkNewest() {
    long at = size * ENTRY_BYTES;
    long bucket = bucket(entries.get(JAVA_INT, at + CHECKSUM), entries.get(JAVA_LONG, at + DIGEST));
    entries.set(JAVA_INT, at + NEXT, buckets.getAtIndex(JAVA_INT, bucket));
    buckets.setAtIndex(JAVA_INT, bucket, size++);
  }

  private int entryOf(int checksum, long digest) {
    int entry = buckets.getAtIndex(JAVA_INT, bucket(checksum, digest));
    while (entry != NONE) {
      long at = entry * ENTRY_BYTES;
      if (entries.get(JAVA_INT, at + CHECKSUM) == checksum
          && entries.get(JAVA_LONG, at + DIGEST) == digest) {
        break;
      }
      entry = entries.get(JAVA_INT, at + NEXT);
    }
    return entry;
  }

  private long bucket(int checksum, long digest) {
    return Math.unsignedMultiplyHigh((checksum ^ digest) * SCATTER, capacity);
  }
}
