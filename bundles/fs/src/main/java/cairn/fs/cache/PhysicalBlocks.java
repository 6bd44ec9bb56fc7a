package cairn.fs.cache;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * One array, read through the cache. Any thread may call it, and keeps the blocks that it reads
 * live meanwhile.
 */
public final class PhysicalBlocks {
  private static final int MAX_RUN_BLOCKS = 256;

  private final RaidArray array;
  private final BlockCache cache;
  private final Buffers buffers;
  private final Consumer<IOException> stopped;
  private final int space;
  private final BlockSource fromMemory = this::readFromMemory;
  private final BlockSource fromDisk = this::readFromDisk;

  /** The consumer hears when a read finds that the array has stopped. */
  public PhysicalBlocks(
      RaidArray array, BlockCache cache, Buffers buffers, Consumer<IOException> stopped) {
    this.stopped = stopped;
    this.array = array;
    this.cache = cache;
    this.buffers = buffers;
    space = cache.newSpace();
  }

  public RaidArray array() {
    return array;
  }

  public Buffers buffers() {
    return buffers;
  }

  /** A source that throws {@link CacheMiss} rather than wait. */
  public BlockSource fromMemory() {
    return fromMemory;
  }

  /** A source that waits for the disks when it has to. */
  public BlockSource fromDisk() {
    return fromDisk;
  }

  /** Copies part of a block, if it is cached. */
  public boolean tryRead(Pointer block, int offset, MemorySegment into) {
    if (!block.hasBlock()) {
      throw new DamagedException();
    }
    return cache.read(space, block, offset, into);
  }

  public boolean isCached(Pointer block) {
    return cache.contains(space, block);
  }

  /** Caches a block that is being written. */
  public void remember(Pointer block, MemorySegment contents, boolean metadata) {
    cache.put(space, block, contents, metadata);
  }

  /** Reads what is not cached by now, neighbours together. */
  public void load(List<Fetch> wanted) {
    List<Fetch> run = new ArrayList<>();
    for (Fetch fetch : wanted) {
      if (!run.isEmpty() && !continues(run, fetch.block().address())) {
        readRun(run);
        run.clear();
      }
      if (!tryRead(fetch.block(), fetch.offset(), fetch.into())) {
        run.add(fetch);
      }
    }
    if (!run.isEmpty()) {
      readRun(run);
    }
  }

  private static boolean continues(List<Fetch> run, long pvbn) {
    boolean mayStartColumn = pvbn % GroupGeometry.ALIGNMENT_BLOCKS == 0;
    return run.getLast().block().address() + 1 == pvbn
        && run.size() < MAX_RUN_BLOCKS
        && !mayStartColumn;
  }

  private void readFromMemory(Pointer block, int offset, MemorySegment into) {
    if (!tryRead(block, offset, into)) {
      throw new CacheMiss(List.of(Fetch.toCache(block, true)));
    }
  }

  private void readFromDisk(Pointer block, int offset, MemorySegment into) {
    if (!tryRead(block, offset, into)) {
      readRun(List.of(new Fetch(block, offset, into, true)));
    }
  }

  private void readRun(List<Fetch> run) {
    int[] checksums = new int[run.size()];
    for (int index = 0; index < checksums.length; index++) {
      checksums[index] = run.get(index).block().checksum();
    }
    long first = run.getFirst().block().address();
    cache.countMisses(checksums.length);
    MemorySegment buffer = buffers.take(checksums.length);
    BitSet lost =
        array.read(first, checksums, buffer.asSlice(0, (long) checksums.length * Blocks.BYTES));
    for (int index = 0; index < checksums.length; index++) {
      if (!lost.get(index)) {
        Fetch fetch = run.get(index);
        MemorySegment contents = Blocks.slice(buffer, index);
        remember(fetch.block(), contents, fetch.metadata());
        MemorySegment.copy(contents, fetch.offset(), fetch.into(), 0, fetch.into().byteSize());
      }
    }
    buffers.give(buffer);
    if (!lost.isEmpty()) {
      requireRunning();
      throw new DamagedException(first + lost.nextSetBit(0));
    }
  }

  /** Disks that are gone may return, so what they hold must not be given up as damaged. */
  private void requireRunning() {
    if (array.status().state() == ArrayStatus.State.FAILED) {
      var cause = new IOException("too many of its disks are gone");
      stopped.accept(cause);
      throw new UncheckedIOException(cause.getMessage(), cause);
    }
  }
}
