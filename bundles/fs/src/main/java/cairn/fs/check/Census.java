package cairn.fs.check;

import cairn.fs.format.Blocks;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks that an active map has exactly the blocks that the trees use, each of them once. */
final class Census {
  private final MapFile activeMap;
  private final Supplier<String> mapName;
  private final String unit;
  private final int windowBlocks;
  private final Findings findings;
  private final BitSet used = new BitSet();
  private @Nullable MapFile exempt;
  private long start;
  private long nextBeyond;
  private long setBits;

  /**
   * Prepares a census.
   *
   * @param unit {@code pvbn} or {@code vvbn}
   */
  Census(
      MapFile activeMap,
      Supplier<String> mapName,
      String unit,
      int windowBlocks,
      Findings findings) {
    this.activeMap = activeMap;
    this.mapName = mapName;
    this.unit = unit;
    this.windowBlocks = windowBlocks;
    this.findings = findings;
  }

  /** The blocks of this other map need not be counted. */
  void exempt(MapFile other) {
    exempt = other;
  }

  /**
   * Runs a walk once for each window that has a block. The walk calls {@link #count} for each.
   *
   * @param walk is given where to report, which is nowhere after its first time
   * @return the number of bits that are set in the map
   */
  long take(Consumer<Findings> walk) {
    do {
      used.clear();
      nextBeyond = Long.MAX_VALUE;
      walk.accept(isFirstPass() ? findings : Findings.ignored());
      findings.attempt(mapName, this::findLeaks);
      start = nextBeyond - nextBeyond % windowBlocks;
    } while (nextBeyond != Long.MAX_VALUE);
    return setBits;
  }

  boolean isFirstPass() {
    return start == 0;
  }

  /** The first address of the present window. */
  long start() {
    return start;
  }

  long end() {
    return start + windowBlocks;
  }

  /** Counts a block that nothing else may use. */
  void count(long address, Supplier<String> user) {
    if (countShared(address, user)) {
      findings.report(user, unit + " " + address + " is also used elsewhere");
    }
  }

  /** Counts a block, and returns whether it lies in the window and was counted before. */
  boolean countShared(long address, Supplier<String> user) {
    if (address < 0 || address >= Blocks.END) {
      throw new IllegalArgumentException(unit + " " + address + " is out of range");
    }
    if (isFirstPass() && !activeMap.bitOr(address, true)) {
      findings.report(user, unit + " " + address + " is free in the active map");
    }
    if (address >= end()) {
      nextBeyond = Math.min(nextBeyond, address);
    }
    if (address < start || address >= end()) {
      return false;
    }
    boolean again = used.get((int) (address - start));
    used.set((int) (address - start));
    return again;
  }

  private void findLeaks() {
    long fbn = activeMap.next(start / Blocks.BITS);
    for (; fbn < end() / Blocks.BITS; fbn = activeMap.next(fbn + 1)) {
      long first = fbn * Blocks.BITS;
      BitSet leaked = activeMap.bits(fbn);
      setBits += leaked.cardinality();
      leaked.andNot(used.get((int) (first - start), (int) (first - start) + Blocks.BITS));
      if (exempt != null) {
        leaked.andNot(exempt.bits(fbn));
      }
      findings.reportRuns(mapName, unit, first, leaked, "is leaked: nothing points at it");
    }
    if (fbn != Blocks.END) {
      nextBeyond = Math.min(nextBeyond, fbn * Blocks.BITS);
    }
  }
}
