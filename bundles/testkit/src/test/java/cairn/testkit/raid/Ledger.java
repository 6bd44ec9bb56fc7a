package cairn.testkit.raid;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import cairn.api.raid.BlockOwner;
import cairn.raid.parity.Checksum;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;

/** Stands in for a file system: it knows which blocks are live, and their checksums. */
final class Ledger implements BlockOwner {
  /** The blocks whose writes have completed. */
  final NavigableMap<Long, Integer> checksums = new ConcurrentSkipListMap<>();

  /** Those, and the blocks that are being written. */
  final NavigableSet<Long> live = new ConcurrentSkipListSet<>();

  /** The live blocks that no flush has covered. */
  final NavigableSet<Long> unflushed = new ConcurrentSkipListSet<>();

  final NavigableSet<Long> damaged = new ConcurrentSkipListSet<>();

  /** Fills a block with noise, and returns its checksum. */
  static int fill(MemorySegment block, SplittableRandom random) {
    for (int at = 0; at < BLOCK_BYTES; at += Long.BYTES) {
      block.set(JAVA_LONG, at, random.nextLong());
    }
    return Checksum.of(block);
  }

  void free(long pvbn) {
    checksums.remove(pvbn);
    live.remove(pvbn);
  }

  void forgetUnflushed() {
    unflushed.forEach(this::free);
    unflushed.clear();
  }

  @Override
  public BitSet live(long firstPvbn, int count) {
    BitSet bits = new BitSet();
    live.subSet(firstPvbn, firstPvbn + count).forEach(pvbn -> bits.set((int) (pvbn - firstPvbn)));
    return bits;
  }

  @Override
  public OptionalInt checksum(long pvbn) {
    Integer checksum = checksums.get(pvbn);
    return checksum == null ? OptionalInt.empty() : OptionalInt.of(checksum);
  }

  @Override
  public void damaged(long pvbn) {
    damaged.add(pvbn);
  }
}
