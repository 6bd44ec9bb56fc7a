package cairn.fs.space;

import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Hands out pvbns, and writes each run of stripes as soon as it is full. One thread at a time calls
 * it.
 */
public final class StripeWriter {
  /** A claim that is too long leaves its last disks empty, so a guess starts small. */
  private static final int MIN_GUESS_BLOCKS = 16;

  interface Claims {
    @Nullable Claim next(int wantedBlocks);
  }

  private final PhysicalBlocks blocks;
  private final BusyStripes busy;
  private final Claims claims;
  private final List<Tetris> unwritten = new ArrayList<>();
  private final List<CompletableFuture<Void>> writes = new ArrayList<>();

  /** The blocks still to come; below zero, how many more have come than were announced. */
  private long expected;

  StripeWriter(PhysicalBlocks blocks, BusyStripes busy, Claims claims) {
    this.busy = busy;
    this.blocks = blocks;
    this.claims = claims;
  }

  /** Says that at least so many more blocks will be written. */
  public void expect(long count) {
    expected = Math.max(0, expected) + count;
  }

  /** Takes a pvbn, or returns 0 if there is none. */
  public long allocate() {
    if (unwritten.isEmpty() || !unwritten.getLast().hasRoom()) {
      long wanted = expected > 0 ? expected : MIN_GUESS_BLOCKS - expected / 2;
      Claim claim = claims.next(Math.clamp(wanted, 1, Integer.MAX_VALUE));
      if (claim == null) {
        return 0;
      }
      unwritten.add(new Tetris(claim, blocks.buffers()));
    }
    expected--;
    return unwritten.getLast().take();
  }

  /** Gives an allocated block its contents. */
  public Pointer store(long pvbn, MemorySegment contents, boolean metadata) {
    for (int place = unwritten.size() - 1; place >= 0; place--) {
      Tetris tetris = unwritten.get(place);
      int index = tetris.indexOf(pvbn);
      if (index >= 0) {
        MemorySegment copy = tetris.fill(index, contents);
        Pointer pointer = Pointer.physical(pvbn, Blocks.checksum(copy));
        blocks.remember(pointer, copy, metadata);
        if (!tetris.hasRoom() && tetris.isFilled()) {
          writes.add(unwritten.remove(place).write(blocks.array(), busy));
        }
        return pointer;
      }
    }
    throw new IllegalStateException("pvbn " + pvbn + " was not allocated");
  }

  /** The writes that have started since this was last called. */
  public CompletableFuture<Void> started() {
    var all = CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new));
    writes.clear();
    return all;
  }

  /** Writes what is left, and returns {@link #started}. */
  public CompletableFuture<Void> finish() {
    for (Tetris tetris : unwritten) {
      if (!tetris.isFilled()) {
        throw new IllegalStateException("an allocated block was never stored");
      }
      writes.add(tetris.write(blocks.array(), busy));
    }
    unwritten.clear();
    return started();
  }
}
