package cairn.fs.layer;

import cairn.fs.format.Blocks;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** The difference between two blocks, as runs of a u16 offset, a u16 length and the new bytes. */
public final class Patches {
  private static final int HEADER_BYTES = 4;
  private static final int WORD = Long.BYTES;

  private Patches() {}

  public static byte[] between(byte[] before, byte[] after) {
    byte[] runs = new byte[128];
    int length = 0;
    int end = 0;
    while (true) {
      int same = Arrays.mismatch(before, end, Blocks.BYTES, after, end, Blocks.BYTES);
      if (same < 0) {
        return Arrays.copyOf(runs, length);
      }
      int start = (end + same) / WORD * WORD;
      end = start + WORD;
      while (end < Blocks.BYTES && Blocks.u64(before, end) != Blocks.u64(after, end)) {
        end += WORD;
      }
      int needed = length + HEADER_BYTES + end - start;
      if (needed > runs.length) {
        runs = Arrays.copyOf(runs, Math.max(needed, Blocks.BYTES));
      }
      Blocks.putU16(runs, length, start);
      Blocks.putU16(runs, length + Short.BYTES, end - start);
      System.arraycopy(after, start, runs, length + HEADER_BYTES, end - start);
      length = needed;
    }
  }

  static void apply(byte[] runs, MemorySegment block) {
    MemorySegment source = MemorySegment.ofArray(runs);
    for (int at = 0; at < runs.length; ) {
      int length = Blocks.u16(runs, at + Short.BYTES);
      MemorySegment.copy(source, at + HEADER_BYTES, block, Blocks.u16(runs, at), length);
      at += HEADER_BYTES + length;
    }
  }
}
