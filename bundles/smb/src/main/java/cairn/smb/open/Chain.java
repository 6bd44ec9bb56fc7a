package cairn.smb.open;

import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;

/** Writes entries that each begin with the distance to the next, as far as they fit. */
public final class Chain {
  private final ByteBuf out;
  private final int alignment;
  private final int start;
  private final int maxBytes;
  private int last = -1;

  /** A chain that begins at a buffer's writer index. */
  public Chain(ByteBuf out, int alignment, int maxBytes) {
    this.out = out;
    this.alignment = alignment;
    this.maxBytes = maxBytes;
    start = out.writerIndex();
  }

  /**
   * Adds an entry, whose writer leaves the distance 0. False, with no change, if it is too long.
   */
  public boolean add(Consumer<ByteBuf> writer) {
    int end = out.writerIndex();
    int at = out.writeZero(-lengthBytes() & (alignment - 1)).writerIndex();
    writer.accept(out);
    if (lengthBytes() > maxBytes) {
      out.writerIndex(end);
      return false;
    }
    if (last >= 0) {
      out.setIntLE(last, at - last);
    }
    last = at;
    return true;
  }

  public boolean isEmpty() {
    return last < 0;
  }

  public int lengthBytes() {
    return out.writerIndex() - start;
  }

  public int roomBytes() {
    return maxBytes - lengthBytes();
  }
}
