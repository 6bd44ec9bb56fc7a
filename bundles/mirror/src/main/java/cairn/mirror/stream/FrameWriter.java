package cairn.mirror.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;

/** Numbers, checksums and writes the frames of one stream. Any thread may call it. */
public final class FrameWriter implements FrameSink {
  private final OutputStream out;
  private final UUID stream;
  private final ByteBuffer header = ByteBuffer.allocate(Frame.HEADER_BYTES);
  private long sequence;
  private long writtenBytes;

  public FrameWriter(OutputStream out, UUID stream) {
    this.out = out;
    this.stream = stream;
  }

  @Override
  @SuppressWarnings("ByteBufferBackingArray") // The header is allocated here.
  public synchronized void send(int type, ByteBuffer info, ByteBuffer data) throws IOException {
    if (info.remaining() > Frame.MAX_INFO_BYTES || data.remaining() > Frame.MAX_DATA_BYTES) {
      throw new IllegalArgumentException("a frame of type " + type + " is too long");
    }
    Arrays.fill(header.array(), (byte) 0);
    header
        .putLong(Header.MAGIC, Header.MAGIC_VALUE)
        .putShort(Header.VERSION, Header.VERSION_VALUE)
        .putShort(Header.TYPE, (short) type)
        .putLong(Header.STREAM, stream.getMostSignificantBits())
        .putLong(Header.STREAM + Long.BYTES, stream.getLeastSignificantBits())
        .putLong(Header.SEQUENCE, sequence++)
        .putInt(Header.INFO_BYTES, info.remaining())
        .putInt(Header.DATA_BYTES, data.remaining())
        .putInt(Header.DATA_CHECKSUM, Header.checksum(data))
        .put(Header.INFO, info, info.position(), info.remaining())
        .putInt(Header.CHECKSUM, Header.checksumOfHeader(header));
    out.write(header.array());
    if (data.hasArray()) {
      out.write(data.array(), data.arrayOffset() + data.position(), data.remaining());
    } else {
      byte[] copy = new byte[data.remaining()];
      data.get(data.position(), copy);
      out.write(copy);
    }
    writtenBytes += Frame.HEADER_BYTES + data.remaining();
  }

  /** Headers and data together. */
  public synchronized long writtenBytes() {
    return writtenBytes;
  }
}
