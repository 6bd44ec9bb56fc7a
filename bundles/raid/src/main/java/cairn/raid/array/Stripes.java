package cairn.raid.array;

import cairn.api.disk.Extent;
import cairn.raid.format.Buffer;
import cairn.raid.format.Layout;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;

/** Some stripes of a group, in order. Memory for them has one block after the other. Immutable. */
final class Stripes {
  private final long[] numbers;

  Stripes(LongStream ascending) {
    numbers = ascending.toArray();
  }

  static Stripes run(long first, int count) {
    return new Stripes(LongStream.range(first, first + count));
  }

  int count() {
    return numbers.length;
  }

  long get(int index) {
    return numbers[index];
  }

  int indexOf(long stripe) {
    return Arrays.binarySearch(numbers, stripe);
  }

  /** How many lie below a stripe. */
  int below(long stripe) {
    int index = indexOf(stripe);
    return index >= 0 ? index : -index - 1;
  }

  /** Where the chosen blocks of a column lie on its disk, in the fewest pieces. */
  List<Extent> extents(MemorySegment column, BitSet chosen) {
    List<Extent> extents = new ArrayList<>();
    for (int start = chosen.nextSetBit(0); start >= 0; ) {
      int end = start + 1;
      while (chosen.get(end) && numbers[end] == numbers[end - 1] + 1) {
        end++;
      }
      extents.add(
          new Extent(
              Layout.offsetBytes(numbers[start]), Buffer.blocks(column, start, end - start)));
      start = chosen.nextSetBit(end);
    }
    return extents;
  }
}
