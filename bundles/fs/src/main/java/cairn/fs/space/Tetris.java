package cairn.fs.space;

import cairn.api.raid.RaidArray;
import cairn.api.raid.StripeWrite;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The new blocks of one claim, gathered into one RAID write. They go down one disk before the next,
 * so that a file lies in long runs.
 */
final class Tetris {
  private final Claim claim;
  private final Buffers buffers;
  private final MemorySegment buffer;
  private final BitSet taken = new BitSet();
  private int next;
  private int unfilled;

  Tetris(Claim claim, Buffers buffers) {
    this.claim = claim;
    this.buffers = buffers;
    buffer = buffers.take(claim.columns() * claim.stripes());
    next = claim.free().nextSetBit(0);
  }

  boolean hasRoom() {
    return next >= 0;
  }

  /** Whether every block that was taken has its contents. */
  boolean isFilled() {
    return unfilled == 0;
  }

  /** Takes the next free block, and returns its pvbn. */
  long take() {
    int index = next;
    taken.set(index);
    unfilled++;
    next = claim.free().nextSetBit(index + 1);
    long firstPvbn = claim.geometry().firstPvbns().get(index / claim.stripes());
    return firstPvbn + claim.firstStripe() + index % claim.stripes();
  }

  /** The position of a pvbn in the buffer, or -1. */
  int indexOf(long pvbn) {
    List<Long> firstPvbns = claim.geometry().firstPvbns();
    for (int column = 0; column < firstPvbns.size(); column++) {
      long stripe = pvbn - firstPvbns.get(column) - claim.firstStripe();
      if (stripe >= 0 && stripe < claim.stripes()) {
        return column * claim.stripes() + (int) stripe;
      }
    }
    return -1;
  }

  /** Copies a block in, and returns the copy. */
  MemorySegment fill(int index, MemorySegment contents) {
    unfilled--;
    return Blocks.slice(buffer, index).copyFrom(contents);
  }

  CompletableFuture<Void> write(RaidArray array, BusyStripes busy) {
    busy.narrow(claim, taken);
    int blocks = claim.columns() * claim.stripes();
    for (int index = taken.nextClearBit(0); index < blocks; index = taken.nextClearBit(index + 1)) {
      if (!claim.partial().get(index % claim.stripes())) {
        Blocks.slice(buffer, index).fill((byte) 0);
      }
    }
    var write =
        new StripeWrite(
            claim.group(),
            claim.firstStripe(),
            claim.stripes(),
            claim.columns(),
            buffer.asSlice(0, (long) blocks * Blocks.BYTES),
            taken,
            claim.partial());
    return array.write(write).thenRun(() -> buffers.give(buffer));
  }
}
