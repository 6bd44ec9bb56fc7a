package cairn.iscsi.transport;

import cairn.net.Link;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * Cuts a connection into PDUs, with their padding and digests. The receiver of a header must ask
 * for its data, or skip it. The next header is read after that.
 */
final class Wire {
  /** Why a PDU is rejected (RFC 7143 section 11.17.1). */
  enum Reason {
    DATA_DIGEST(0x02),
    PROTOCOL_ERROR(0x04),
    NOT_SUPPORTED(0x05),
    TOO_MANY_IMMEDIATE(0x06),
    TASK_IN_PROGRESS(0x07),
    INVALID_FIELD(0x09),
    OUT_OF_RESOURCES(0x0a);

    private final int code;

    Reason(int code) {
      this.code = code;
    }
  }

  /** Hears whether a data segment's digest held. */
  @FunctionalInterface
  interface DataReceiver {
    void received(boolean intact);
  }

  private static final int DIGEST_BYTES = 4;
  private static final int MAX_HEADERS_BYTES = Header.BYTES + 255 * Integer.BYTES + DIGEST_BYTES;
  private static final byte[] NO_DATA = {};

  private final Link link;
  private final Window window = new Window();
  private final ByteBuf framing = Unpooled.wrappedBuffer(new byte[MAX_HEADERS_BYTES]);
  private final CRC32C crc = new CRC32C();
  private Consumer<Header> receiver = _ -> {};
  private int headerDigestBytes;
  private int dataDigestBytes;
  private boolean suspended;

  Wire(Link link) {
    this.link = link;
  }

  Link link() {
    return link;
  }

  Window window() {
    return window;
  }

  void useDigests(boolean header, boolean data) {
    headerDigestBytes = header ? DIGEST_BYTES : 0;
    dataDigestBytes = data ? DIGEST_BYTES : 0;
  }

  /** Starts to read PDUs, or goes on after {@link #suspend}. */
  void resume(Consumer<Header> newReceiver) {
    receiver = newReceiver;
    suspended = false;
    next();
  }

  /** Reads no PDU after the present one. What resumes it must be a task of its own. */
  void suspend() {
    suspended = true;
  }

  /** Appends the PDU's data to a buffer. If its digest fails, it is rejected first. */
  void readData(Header header, ByteBuf into, DataReceiver then) {
    int start = into.writerIndex();
    int bytes = header.dataBytes();
    Runnable check =
        () -> {
          boolean intact = bytes == 0 || dataDigestBytes == 0 || holds(into, start, bytes);
          if (!intact) {
            reject(header, Reason.DATA_DIGEST);
          }
          then.received(intact);
          next();
        };
    link.read(into, bytes, () -> link.read(framing.clear(), trailerBytes(bytes), check));
  }

  /** Reads short data. If its digest fails, the connection ends. */
  void readBytes(Header header, Consumer<byte[]> then) {
    byte[] bytes = new byte[header.dataBytes()];
    readData(
        header,
        Unpooled.wrappedBuffer(bytes).clear(),
        intact -> {
          if (intact) {
            then.accept(bytes);
          } else {
            link.finish();
          }
        });
  }

  void skipData(Header header, Runnable then) {
    link.skip(
        header.dataBytes() + trailerBytes(header.dataBytes()),
        () -> {
          then.run();
          next();
        });
  }

  /** Skips the PDU's data, and rejects it. */
  void refuse(Header header, Reason reason) {
    skipData(header, () -> reject(header, reason));
  }

  void reject(Header header, Reason reason) {
    respond(
        Header.of(Header.REJECT, Header.FINAL, Header.NO_TAG).withByte(2, reason.code),
        header.bytes().array());
  }

  /** Sends a PDU that has no status and no data. */
  void send(Header header) {
    link.send(start(header, false, 0, 0), false, 0);
  }

  void respond(Header header) {
    respond(header, NO_DATA);
  }

  /** Sends a PDU that has a status, and short data. */
  void respond(Header header, byte[] data) {
    ByteBuf pdu = start(header, true, data.length, data.length + trailerBytes(data.length));
    int start = pdu.writerIndex();
    writeTrailer(pdu.writeBytes(data), pdu, start, data.length);
    link.send(pdu, false, 0);
  }

  /** Sends part of a buffer that is charged for, without a copy; and then ends a charge. */
  void sendData(
      Header header, boolean hasStatus, ByteBuf data, int offset, int bytes, int releasedBytes) {
    link.send(start(header, hasStatus, bytes, 0), true, 0);
    link.send(data.retainedSlice(offset, bytes), true, releasedBytes);
    if (trailerBytes(bytes) > 0) {
      ByteBuf trailer = link.allocate(trailerBytes(bytes));
      writeTrailer(trailer, data, offset, bytes);
      link.send(trailer, true, 0);
    }
  }

  private void next() {
    if (!suspended) {
      link.read(framing.clear(), Header.BYTES, this::readRestOfHeaders);
    }
  }

  /** Additional headers serve only commands that are not supported, so they are not looked at. */
  private void readRestOfHeaders() {
    var header = new Header(ByteBuffer.wrap(Arrays.copyOf(framing.array(), Header.BYTES)));
    int bytes = Header.BYTES + header.additionalBytes();
    link.read(
        framing,
        header.additionalBytes() + headerDigestBytes,
        () -> {
          if (headerDigestBytes > 0 && digest(framing, 0, bytes) != framing.getIntLE(bytes)) {
            link.disconnect("a header's digest is wrong");
          } else if (header.dataBytes() > Parameters.MAX_RECEIVED_SEGMENT_BYTES) {
            link.disconnect("a PDU is longer than was agreed");
          } else {
            receiver.accept(header);
          }
        });
  }

  private ByteBuf start(Header header, boolean hasStatus, int dataBytes, int roomBytes) {
    window.stamp(header.withInt(4, dataBytes), hasStatus);
    ByteBuf pdu = link.allocate(Header.BYTES + headerDigestBytes + roomBytes);
    pdu.writeBytes(header.bytes().array());
    return headerDigestBytes == 0 ? pdu : pdu.writeIntLE(digest(pdu, 0, Header.BYTES));
  }

  private void writeTrailer(ByteBuf into, ByteBuf data, int offset, int bytes) {
    into.writeZero(padding(bytes));
    if (bytes > 0 && dataDigestBytes > 0) {
      digest(data, offset, bytes);
      crc.update(new byte[padding(bytes)]);
      into.writeIntLE((int) crc.getValue());
    }
  }

  /** Whether the trailer that has just been read has the digest of this data. */
  private boolean holds(ByteBuf data, int offset, int bytes) {
    digest(data, offset, bytes);
    crc.update(framing.array(), 0, padding(bytes));
    return (int) crc.getValue() == framing.getIntLE(padding(bytes));
  }

  private int digest(ByteBuf bytes, int offset, int length) {
    crc.reset();
    crc.update(bytes.nioBuffer(offset, length));
    return (int) crc.getValue();
  }

  private int trailerBytes(int dataBytes) {
    return dataBytes == 0 ? 0 : padding(dataBytes) + dataDigestBytes;
  }

  private static int padding(int bytes) {
    return -bytes & 3;
  }
}
