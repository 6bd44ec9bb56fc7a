package cairn.fs.check;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads physical blocks: metadata through a small cache, and data in runs, only to verify it. */
final class BlockReader implements BlockSource, AutoCloseable {
  private static final int CACHED_BLOCKS = 16384;
  private static final int RUN_BLOCKS = 64;

  /** The group and the stripe of a pvbn. */
  record Place(int group, long stripe) {}

  private final RaidArray array;
  private final List<GroupGeometry> groups;
  private final Arena arena = Arena.ofConfined();
  private final MemorySegment buffer =
      arena.allocate((long) RUN_BLOCKS * Blocks.BYTES, Blocks.BYTES);
  private final LinkedHashMap<Pointer, byte[]> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final List<Consumer<String>> runReports = new ArrayList<>();
  private final int[] runChecksums = new int[RUN_BLOCKS];
  private long runStart;
  private @Nullable MapFile verified;

  BlockReader(RaidArray array) {
    this.array = array;
    groups = array.geometry();
  }

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    byte[] contents = cache.get(block);
    if (contents == null) {
      contents = load(block);
      cache.put(block, contents);
      if (cache.size() > CACHED_BLOCKS) {
        cache.pollFirstEntry();
      }
    }
    MemorySegment.copy(contents, offset, into, ValueLayout.JAVA_BYTE, 0, (int) into.byteSize());
  }

  private byte[] load(Pointer block) {
    if (!block.hasBlock()) {
      throw new DamagedException();
    }
    place(block.address());
    MemorySegment one = Blocks.slice(buffer, 0);
    if (!array.read(block.address(), new int[] {block.checksum()}, one).isEmpty()) {
      throw new DamagedException(block.address());
    }
    return one.toArray(ValueLayout.JAVA_BYTE);
  }

  /** Has a block's checksum verified, now or with the blocks that follow it on its disk. */
  void verify(Pointer block, Findings findings, Supplier<String> name) {
    long pvbn = block.address();
    if (verified != null && verified.bitOr(pvbn, false)) {
      return;
    }
    boolean startsColumn = place(pvbn).stripe() == 0;
    if (startsColumn || runReports.size() == RUN_BLOCKS || pvbn != runStart + runReports.size()) {
      finishVerifying();
      runStart = pvbn;
    }
    runChecksums[runReports.size()] = block.checksum();
    runReports.add(fault -> findings.report(name, fault));
  }

  /** From now on the pvbns of an active map, which have been verified, are not verified again. */
  void skip(@Nullable MapFile activeMap) {
    verified = activeMap;
  }

  void finishVerifying() {
    int count = runReports.size();
    if (count == 0) {
      return;
    }
    MemorySegment into = buffer.asSlice(0, (long) count * Blocks.BYTES);
    for (int bad :
        array.read(runStart, Arrays.copyOf(runChecksums, count), into).stream().toArray()) {
      runReports.get(bad).accept("pvbn " + (runStart + bad) + " fails its checksum, beyond repair");
    }
    runReports.clear();
  }

  /** Throws if the pvbn is on no disk. */
  Place place(long pvbn) {
    for (int group = 0; group < groups.size(); group++) {
      for (long first : groups.get(group).firstPvbns()) {
        if (pvbn >= first && pvbn - first < groups.get(group).stripes()) {
          return new Place(group, pvbn - first);
        }
      }
    }
    throw new IllegalArgumentException("pvbn " + pvbn + " is on no disk");
  }

  @Override
  public void close() {
    arena.close();
  }
}
