package cairn.nfs.rpc;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** Encodes XDR. */
public final class XdrWriter {
  private final ByteBuf buffer;
  private final int start;

  /** Appends to what the buffer holds. */
  public XdrWriter(ByteBuf buffer) {
    this.buffer = buffer;
    this.start = buffer.writerIndex();
  }

  /** A length, rounded up to whole four-byte units. */
  public static int padded(int lengthBytes) {
    return (lengthBytes + 3) & ~3;
  }

  public XdrWriter writeInt(int value) {
    buffer.writeInt(value);
    return this;
  }

  public XdrWriter writeLong(long value) {
    buffer.writeLong(value);
    return this;
  }

  public XdrWriter writeBoolean(boolean value) {
    return writeInt(value ? 1 : 0);
  }

  /** A variable-length opaque. */
  public XdrWriter writeOpaque(byte[] bytes) {
    return writeInt(bytes.length).writeFixed(bytes);
  }

  public XdrWriter writeString(String text) {
    return writeOpaque(text.getBytes(StandardCharsets.UTF_8));
  }

  /** A fixed-length opaque. */
  public XdrWriter writeFixed(byte[] bytes) {
    buffer.writeBytes(bytes);
    return pad(bytes.length);
  }

  /**
   * Lends out a later part of the message, to be filled before what precedes it is known. The
   * message must have been started with room for it, padding included.
   */
  public ByteBuffer window(int gapBytes, int lengthBytes) {
    return buffer.nioBuffer(buffer.writerIndex() + gapBytes, lengthBytes);
  }

  /** A variable-length opaque whose bytes were put in place through a {@link #window}. */
  public XdrWriter writeInPlace(int lengthBytes) {
    writeInt(lengthBytes);
    buffer.writerIndex(buffer.writerIndex() + lengthBytes);
    return pad(lengthBytes);
  }

  /** How much this writer has written. */
  public int lengthBytes() {
    return buffer.writerIndex() - start;
  }

  /** Replaces a number that this writer wrote when it had that length. */
  public void setInt(int offsetBytes, int value) {
    buffer.setInt(start + offsetBytes, value);
  }

  /** Takes back all but the first bytes that this writer has written. */
  public XdrWriter truncate(int lengthBytes) {
    buffer.writerIndex(start + lengthBytes);
    return this;
  }

  /** A copy of what this writer has written. */
  public byte[] toBytes() {
    return ByteBufUtil.getBytes(buffer, start, lengthBytes());
  }

  private XdrWriter pad(int lengthBytes) {
    buffer.writeZero(padded(lengthBytes) - lengthBytes);
    return this;
  }
}
