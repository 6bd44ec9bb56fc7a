package cairn.fs.check;

import cairn.fs.format.Blocks;
import java.util.BitSet;
import java.util.List;

/** Several bitmaps read as one. */
record MapUnion(List<MapFile> maps) {
  boolean bit(long index) {
    return maps.stream().anyMatch(map -> map.bit(index));
  }

  BitSet bits(long fbn) {
    var union = new BitSet();
    maps.forEach(map -> union.or(map.bits(fbn)));
    return union;
  }

  /** The first fbn from this one on that any of them has, or {@link Blocks#END}. */
  long next(long fbn) {
    return maps.stream().mapToLong(map -> map.next(fbn)).min().orElse(Blocks.END);
  }

  /** The bits that are set, but not in the first map. */
  long countBeyondFirst() {
    var others = new MapUnion(maps.subList(1, maps.size()));
    long count = 0;
    for (long fbn = others.next(0); fbn != Blocks.END; fbn = others.next(fbn + 1)) {
      BitSet bits = others.bits(fbn);
      bits.andNot(maps.getFirst().bits(fbn));
      count += bits.cardinality();
    }
    return count;
  }
}
