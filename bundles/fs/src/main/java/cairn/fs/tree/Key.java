package cairn.fs.tree;

import cairn.fs.format.Blocks;

/** A key of a {@link KeyTree}: three numbers, compared in turn with their signs. */
public record Key(long first, long second, long third) implements Comparable<Key> {
  public static final int BYTES = 3 * Long.BYTES;
  public static final Key LOWEST = lowestWith(Long.MIN_VALUE);

  public static Key lowestWith(long first) {
    return new Key(first, Long.MIN_VALUE, Long.MIN_VALUE);
  }

  public static Key highestWith(long first) {
    return new Key(first, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  public static Key read(byte[] node, int offset) {
    return new Key(
        Blocks.u64(node, offset), Blocks.u64(node, offset + 8), Blocks.u64(node, offset + 16));
  }

  void write(byte[] node, int offset) {
    Blocks.putU64(node, offset, first);
    Blocks.putU64(node, offset + 8, second);
    Blocks.putU64(node, offset + 16, third);
  }

  @Override
  public int compareTo(Key other) {
    if (first != other.first) {
      return Long.compare(first, other.first);
    }
    return second != other.second
        ? Long.compare(second, other.second)
        : Long.compare(third, other.third);
  }
}
