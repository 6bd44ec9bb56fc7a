package cairn.raid.parity;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;

/** Parity by its definition, a byte at a time. */
final class Reference {
  private Reference() {}

  /** Random data members, followed by their parity. */
  static byte[][] stripe(Parity shape, Random random) {
    byte[][] blocks = new byte[shape.data() + 2][4096];
    byte[] row = blocks[shape.data()];
    for (int column = 0; column < shape.data(); column++) {
      random.nextBytes(blocks[column]);
      for (int at = 0; at < 4096; at++) {
        row[at] ^= blocks[column][at];
      }
    }
    for (int member = 0; member <= shape.data(); member++) {
      int position = member == shape.data() ? 16 : member;
      for (int at = 0; at < 4096; at++) {
        int diagonal = (at / 256 + position) % 17;
        if (diagonal != 16) {
          blocks[shape.data() + 1][diagonal * 256 + at % 256] ^= blocks[member][at];
        }
      }
    }
    return Arrays.copyOf(blocks, shape.members());
  }

  /** A copy in which the members of a mask hold noise. */
  static MemorySegment[] spoilt(byte[][] blocks, int members, Random random, Arena arena) {
    MemorySegment[] copy = new MemorySegment[blocks.length];
    for (int member = 0; member < blocks.length; member++) {
      byte[] bytes = blocks[member].clone();
      if ((members >> member & 1) != 0) {
        random.nextBytes(bytes);
      }
      copy[member] = arena.allocateFrom(JAVA_BYTE, bytes);
    }
    return copy;
  }

  /** The mask of the members that are not as they should be. */
  static int differences(byte[][] expected, MemorySegment[] actual) {
    int mask = 0;
    for (int member = 0; member < expected.length; member++) {
      mask |= Arrays.equals(expected[member], actual[member].toArray(JAVA_BYTE)) ? 0 : 1 << member;
    }
    return mask;
  }
}
