package cairn.fs.tree;

import cairn.fs.format.Blocks;
import java.util.Arrays;

/**
 * A block of a {@link KeyTree}. Its items are in no order, so a change logs only a few bytes. A
 * block of zeros is an empty leaf.
 *
 * <pre>
 *  0  u8   kind: 0 leaf, 1 branch
 *  2  u16  items
 * 16       items: in a leaf, a key; in a branch, a child's lowest possible key and its u64 fbn
 * </pre>
 */
public final class KeyNode {
  public static final byte LEAF = 0;
  public static final byte BRANCH = 1;

  private static final int COUNT_OFFSET = 2;
  private static final int HEADER_BYTES = 16;

  private final byte[] block;

  public KeyNode(byte[] block) {
    this.block = block;
  }

  public boolean isLeaf() {
    return block[0] == LEAF;
  }

  public int count() {
    return Blocks.u16(block, COUNT_OFFSET);
  }

  public Key key(int item) {
    return Key.read(block, offset(item));
  }

  /** The first number of a key, which mostly decides a comparison alone. */
  long first(int item) {
    return Blocks.u64(block, offset(item));
  }

  /** A branch's child; 0 in a leaf. */
  public long child(int item) {
    return isLeaf() ? 0 : Blocks.u64(block, offset(item) + Key.BYTES);
  }

  boolean isFull() {
    return offset(count() + 1) > Blocks.BYTES;
  }

  /** The item of a branch under which a key belongs. */
  int floor(Key key) {
    int best = -1;
    long bestFirst = Long.MIN_VALUE;
    for (int item = count() - 1; item >= 0; item--) {
      long first = first(item);
      if (first >= bestFirst
          && first <= key.first()
          && key(item).compareTo(key) <= 0
          && (best < 0 || key(item).compareTo(key(best)) > 0)) {
        best = item;
        bestFirst = first;
      }
    }
    return best;
  }

  boolean isWithin(int item, Key low, Key high) {
    long first = first(item);
    return first >= low.first()
        && first <= high.first()
        && key(item).compareTo(low) >= 0
        && key(item).compareTo(high) <= 0;
  }

  void add(Key key, long child) {
    int item = count();
    key.write(block, offset(item));
    if (!isLeaf()) {
      Blocks.putU64(block, offset(item) + Key.BYTES, child);
    }
    Blocks.putU16(block, COUNT_OFFSET, item + 1);
  }

  void remove(int item) {
    int last = count() - 1;
    System.arraycopy(block, offset(last), block, offset(item), itemBytes());
    Arrays.fill(block, offset(last), offset(last + 1), (byte) 0);
    Blocks.putU16(block, COUNT_OFFSET, last);
  }

  void clear(boolean leaf) {
    Arrays.fill(block, (byte) 0);
    block[0] = leaf ? LEAF : BRANCH;
  }

  private int itemBytes() {
    return isLeaf() ? Key.BYTES : Key.BYTES + Long.BYTES;
  }

  private int offset(int item) {
    return HEADER_BYTES + item * itemBytes();
  }
}
