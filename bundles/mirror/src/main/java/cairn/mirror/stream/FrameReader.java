package cairn.mirror.stream;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads and checks the frames of one stream, on one thread at a time. */
public final class FrameReader {
  private final InputStream in;
  private final byte[] headerBytes = new byte[Frame.HEADER_BYTES];
  private final ByteBuffer header = ByteBuffer.wrap(headerBytes);
  private byte[] data = new byte[0];
  private @Nullable UUID stream;
  private long sequence;

  /**
   * Prepares to read.
   *
   * @param stream the id that every frame must have; null for that of the first
   */
  public FrameReader(InputStream in, @Nullable UUID stream) {
    this.in = in;
    this.stream = stream;
  }

  /**
   * The next frame, of whatever type.
   *
   * @throws EOFException if there is no whole frame left
   * @throws BadStreamException if it is damaged, or is not the one that comes next
   */
  public Frame next() throws IOException {
    fill(headerBytes, Frame.HEADER_BYTES);
    checkHeader();
    int infoBytes = header.getInt(Header.INFO_BYTES);
    int dataBytes = header.getInt(Header.DATA_BYTES);
    if (Integer.compareUnsigned(infoBytes, Frame.MAX_INFO_BYTES) > 0
        || Integer.compareUnsigned(dataBytes, Frame.MAX_DATA_BYTES) > 0) {
      throw bad("is longer than a frame may be");
    }
    if (data.length < dataBytes) {
      data = new byte[Math.min(Frame.MAX_DATA_BYTES, 2 * dataBytes)];
    }
    fill(data, dataBytes);
    ByteBuffer contents = ByteBuffer.wrap(data, 0, dataBytes).slice();
    if (Header.checksum(contents) != header.getInt(Header.DATA_CHECKSUM)) {
      throw bad("has damaged data");
    }
    sequence++;
    int type = Short.toUnsignedInt(header.getShort(Header.TYPE));
    return new Frame(type, header.slice(Header.INFO, infoBytes), contents);
  }

  /** The id of the stream to which the last frame belongs. */
  public UUID stream() {
    return new UUID(header.getLong(Header.STREAM), header.getLong(Header.STREAM + Long.BYTES));
  }

  private void checkHeader() throws BadStreamException {
    if (header.getLong(Header.MAGIC) != Header.MAGIC_VALUE) {
      throw bad("is not a frame of a mirror stream");
    }
    if (header.getInt(Header.CHECKSUM) != Header.checksumOfHeader(header)) {
      throw bad("has a damaged header");
    }
    if (header.getShort(Header.VERSION) != Header.VERSION_VALUE) {
      throw bad("is in a format that this release cannot read");
    }
    if (stream == null) {
      stream = stream();
    }
    if (!stream.equals(stream())) {
      throw bad("belongs to another stream");
    }
    if (header.getLong(Header.SEQUENCE) != sequence) {
      throw bad("is out of order");
    }
  }

  private void fill(byte[] into, int lengthBytes) throws IOException {
    if (in.readNBytes(into, 0, lengthBytes) < lengthBytes) {
      throw new EOFException("the stream is cut short at frame " + sequence);
    }
  }

  private BadStreamException bad(String fault) {
    return new BadStreamException("frame " + sequence + " " + fault);
  }
}
