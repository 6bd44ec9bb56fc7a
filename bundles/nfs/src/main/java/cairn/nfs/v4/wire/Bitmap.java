package cairn.nfs.v4.wire;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;

/** {@code bitmap4}. Its last bit stands for all those from there on, of which none is known. */
public record Bitmap(long low, long high) {
  public static final Bitmap EMPTY = new Bitmap(0, 0);

  private static final int MAX_WORDS = 8;

  public static Bitmap read(XdrReader in) {
    long low = 0;
    long high = 0;
    int words = in.readUpTo(MAX_WORDS);
    for (int index = 0; index < words; index++) {
      long word = Integer.toUnsignedLong(in.readInt());
      switch (index) {
        case 0, 1 -> low |= word << Integer.SIZE * index;
        case 2, 3 -> high |= word << Integer.SIZE * (index - 2);
        default -> high |= word == 0 ? 0 : Long.MIN_VALUE;
      }
    }
    return new Bitmap(low, high);
  }

  /** Writes the first three words, less those at the end that are zero. */
  public void write(XdrWriter out) {
    int words = (int) high != 0 ? 3 : low >>> Integer.SIZE != 0 ? 2 : low != 0 ? 1 : 0;
    out.writeInt(words);
    for (int index = 0; index < words; index++) {
      out.writeInt((int) (index < 2 ? low >>> Integer.SIZE * index : high));
    }
  }

  public Bitmap with(int bit) {
    return bit < Long.SIZE
        ? new Bitmap(low | 1L << bit, high)
        : new Bitmap(low, high | 1L << (bit - Long.SIZE));
  }

  public boolean has(int bit) {
    return ((bit < Long.SIZE ? low >>> bit : high >>> (bit - Long.SIZE)) & 1) != 0;
  }

  public Bitmap and(Bitmap other) {
    return new Bitmap(low & other.low, high & other.high);
  }

  public Bitmap without(Bitmap other) {
    return new Bitmap(low & ~other.low, high & ~other.high);
  }

  public boolean overlaps(Bitmap other) {
    return ((low & other.low) | (high & other.high)) != 0;
  }

  public boolean isWithin(Bitmap other) {
    return without(other).equals(EMPTY);
  }
}
