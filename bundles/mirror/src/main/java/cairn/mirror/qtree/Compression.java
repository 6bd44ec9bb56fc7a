package cairn.mirror.qtree;

import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/** The names of a base are all that a small resync sends in bulk, so they go in zlib's format. */
final class Compression {
  private Compression() {}

  /** The records are far fewer than a frame can hold, so they fit even if they grow. */
  static ByteBuffer deflate(ByteBuffer records) {
    ByteBuffer packed = ByteBuffer.allocate(2 * records.remaining() + Byte.MAX_VALUE);
    try (var deflater = new Deflater()) {
      deflater.setInput(records.duplicate());
      deflater.finish();
      while (!deflater.finished()) {
        deflater.deflate(packed);
      }
    }
    return packed.flip();
  }

  static ByteBuffer inflate(ByteBuffer packed) throws BadStreamException {
    ByteBuffer records = ByteBuffer.allocate(Frame.MAX_DATA_BYTES);
    try (var inflater = new Inflater()) {
      inflater.setInput(packed);
      inflater.inflate(records);
      Records.require(inflater.finished(), "has compressed names that are too long or cut short");
    } catch (DataFormatException e) {
      throw new BadStreamException("the stream has names that cannot be decompressed", e);
    }
    return records.flip();
  }
}
