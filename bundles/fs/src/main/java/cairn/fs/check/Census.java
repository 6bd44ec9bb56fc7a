package cairn.fs.check;

import cairn.fs.format.Blocks;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Checks that an active map has exactly the blocks that the trees use, each of them once. */
final class Census {
  private final MapFile activeMap;
  private final Supplier<String> mapName;
  private final String unit;
  private final int windowBlocks;
  private final Findings findings;
  private final BitSet used = new BitSet();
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

  void count(long address, Supplier<String> user) {
    if (address < 0 || address >= Blocks.END) {
      throw new IllegalArgumentException(unit + " " + address + " is out of range");
    }
    if (address >= start + windowBlocks) {
      nextBeyond = Math.min(nextBeyond, address);
    } else if (address >= start) {
      if (used.get((int) (address - start))) {
        findings.report(user, unit + " " + address + " is also used elsewhere");
      }
      used.set((int) (address - start));
    }
    if (isFirstPass() && isKnownFree(address)) {
      findings.report(user, unit + " " + address + " is free in the active map");
    }
  }

  /** A block of the map that cannot be read is reported once, and not for each of its bits. */
  private boolean isKnownFree(long address) {
    try {
      return !activeMap.bit(address);
    } catch (RuntimeException _) {
      return false;
    }
  }

  private void findLeaks() {
    long fbn = activeMap.next(start / Blocks.BITS);
    for (; fbn < (start + windowBlocks) / Blocks.BITS; fbn = activeMap.next(fbn + 1)) {
      long first = fbn * Blocks.BITS;
      BitSet leaked = activeMap.bits(fbn);
      setBits += leaked.cardinality();
      leaked.andNot(used.get((int) (first - start), (int) (first - start) + Blocks.BITS));
      for (int from = leaked.nextSetBit(0); from >= 0; ) {
        int end = leaked.nextClearBit(from);
        String range = (first + from) + (end - from > 1 ? " to " + (first + end - 1) : "");
        findings.report(mapName, unit + " " + range + " is leaked: nothing points at it");
        from = leaked.nextSetBit(end);
      }
    }
    if (fbn != Blocks.END) {
      nextBeyond = Math.min(nextBeyond, fbn * Blocks.BITS);
    }
  }
}
