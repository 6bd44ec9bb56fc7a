package cairn.nfs.rpc;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Decodes XDR. Whatever is missing or out of range is an {@link XdrException}. */
public final class XdrReader {
  private final ByteBuf buffer;

  public XdrReader(ByteBuf buffer) {
    this.buffer = buffer;
  }

  public int readInt() {
    need(Integer.BYTES);
    return buffer.readInt();
  }

  public long readLong() {
    need(Long.BYTES);
    return buffer.readLong();
  }

  public boolean readBoolean() {
    return readUpTo(1) == 1;
  }

  /** An unsigned number, such as a length or an enum, that has a limit. */
  public int readUpTo(int limit) {
    int value = readInt();
    if (value < 0 || value > limit) {
      throw new XdrException(Integer.toUnsignedString(value) + " is more than " + limit);
    }
    return value;
  }

  /** An unsigned count, cut down to a limit. */
  public int readAtMost(int limit) {
    return (int) Math.min(Integer.toUnsignedLong(readInt()), limit);
  }

  /** The length that begins a variable-length opaque, whose bytes are all there. */
  public int readLength() {
    return readUpTo(buffer.readableBytes() - Integer.BYTES);
  }

  /** A variable-length opaque. */
  public byte[] readOpaque(int maxBytes) {
    return readFixed(readUpTo(maxBytes));
  }

  public String readString(int maxBytes) {
    return new String(readOpaque(maxBytes), StandardCharsets.UTF_8);
  }

  /** A fixed-length opaque. */
  public byte[] readFixed(int lengthBytes) {
    int start = skip(lengthBytes);
    return ByteBufUtil.getBytes(buffer, start, lengthBytes);
  }

  /** A fixed-length opaque, not copied: it lasts as long as the call. */
  public ByteBuffer readInPlace(int lengthBytes) {
    int start = skip(lengthBytes);
    return buffer.nioBuffer(start, lengthBytes);
  }

  /** Passes over a variable-length opaque. */
  public void skipOpaque() {
    skip(readLength());
  }

  /** Passes over all that is left. */
  public void skipRest() {
    buffer.skipBytes(buffer.readableBytes());
  }

  /** The length of the whole message. */
  public int messageBytes() {
    return buffer.writerIndex();
  }

  /** Passes over a fixed-length opaque, and returns where it began. */
  int skip(int lengthBytes) {
    int start = buffer.readerIndex();
    need(XdrWriter.padded(lengthBytes));
    buffer.skipBytes(XdrWriter.padded(lengthBytes));
    return start;
  }

  public int remainingBytes() {
    return buffer.readableBytes();
  }

  /** A copy of what is left, which stays unread. */
  byte[] peekRest() {
    return ByteBufUtil.getBytes(buffer);
  }

  private void need(int bytes) {
    if (buffer.readableBytes() < bytes) {
      throw new XdrException("the message ends too soon");
    }
  }
}
