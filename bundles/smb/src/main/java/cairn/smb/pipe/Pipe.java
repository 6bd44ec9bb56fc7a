package cairn.smb.pipe;

import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.Queue;

/**
 * One open pipe: an RPC association. It takes one call at a time, which must be one fragment, and
 * keeps the fragments of the answer until they are read.
 */
final class Pipe {
  private static final int REQUEST = 0;
  private static final int RESPONSE = 2;
  private static final int FAULT = 3;
  private static final int BIND = 11;
  private static final int BIND_NAK = 13;
  private static final int ALTER_CONTEXT = 14;

  private static final int FIRST = 0x1;
  private static final int LAST = 0x2;
  private static final int LITTLE_ENDIAN = 0x10;
  private static final int HEADER_BYTES = 16;
  private static final int CALL_HEADER_BYTES = 24;
  private static final int MIN_FRAGMENT_BYTES = 1024;
  private static final int MAX_FRAGMENT_BYTES = 4280;

  private static final int PROVIDER_REJECTION = 2;
  private static final int INTERFACE_NOT_SUPPORTED = 1;
  private static final int SYNTAXES_NOT_SUPPORTED = 2;
  private static final int AUTHENTICATION_NOT_RECOGNIZED = 8;
  private static final int UNKNOWN_OPERATION = 0x1c01_0002;
  private static final int UNKNOWN_INTERFACE = 0x1c01_0003;
  private static final int BAD_STUB_DATA = 0x6f7;

  private static final int SYNTAX_BYTES = 20;
  private static final String SRVSVC = "c84f324b7016d30112785a47bf6ee18803000000";
  private static final String NDR = "045d888aeb1cc9119fe808002b10486002000000";
  private static final byte[] ADDRESS = "\\PIPE\\srvsvc\0".getBytes(StandardCharsets.US_ASCII);

  private final ServerService service;
  private final Queue<ByteBuf> answer = new ArrayDeque<>();
  private int boundContext = -1;
  private int fragmentBytes = MAX_FRAGMENT_BYTES;

  Pipe(ServerService service) {
    this.service = service;
  }

  void write(ByteBuf pdu) {
    answer.removeIf(message -> !message.isReadable());
    SmbException.require(answer.isEmpty(), NtStatus.PIPE_BUSY);
    SmbException.require(
        pdu.getByte(0) == 5
            && (pdu.getByte(3) & (FIRST | LAST)) == (FIRST | LAST)
            && pdu.getByte(4) == LITTLE_ENDIAN
            && pdu.getUnsignedShortLE(8) == pdu.readableBytes(),
        NtStatus.INVALID_PARAMETER);
    int type = pdu.getByte(2);
    int callId = pdu.getIntLE(12);
    ByteBuf body = pdu.slice(HEADER_BYTES, pdu.readableBytes() - HEADER_BYTES);
    if (pdu.getShortLE(10) != 0) {
      send(
          BIND_NAK,
          FIRST | LAST,
          callId,
          Unpooled.buffer().writeShortLE(AUTHENTICATION_NOT_RECOGNIZED).writeShort(0));
    } else if (type == BIND || type == ALTER_CONTEXT) {
      send(type + 1, FIRST | LAST, callId, bind(body));
    } else {
      SmbException.require(type == REQUEST, NtStatus.INVALID_PARAMETER);
      call(callId, body);
    }
  }

  /** What is left of the message that is to be read next. */
  ByteBuf nextMessage() {
    while (!answer.isEmpty() && !answer.element().isReadable()) {
      answer.remove();
    }
    SmbException.require(!answer.isEmpty(), NtStatus.PIPE_EMPTY);
    return answer.element();
  }

  private ByteBuf bind(ByteBuf in) {
    fragmentBytes = Math.clamp(in.getUnsignedShortLE(2), MIN_FRAGMENT_BYTES, MAX_FRAGMENT_BYTES);
    int contexts = in.skipBytes(8).readIntLE() & 0xff;
    ByteBuf out =
        Unpooled.buffer()
            .writeShortLE(fragmentBytes)
            .writeShortLE(MAX_FRAGMENT_BYTES)
            .writeIntLE(1);
    out.writeShortLE(ADDRESS.length).writeBytes(ADDRESS);
    out.writeZero(-out.writerIndex() & 3).writeIntLE(contexts);
    for (int i = 0; i < contexts; i++) {
      int context = in.readUnsignedShortLE();
      int syntaxes = in.readUnsignedShortLE() & 0xff;
      boolean known = readSyntax(in).equals(SRVSVC);
      boolean speaksNdr = false;
      for (int j = 0; j < syntaxes; j++) {
        speaksNdr |= readSyntax(in).equals(NDR);
      }
      if (known && speaksNdr) {
        boundContext = context;
        out.writeInt(0).writeBytes(HexFormat.of().parseHex(NDR));
      } else {
        out.writeShortLE(PROVIDER_REJECTION)
            .writeShortLE(known ? SYNTAXES_NOT_SUPPORTED : INTERFACE_NOT_SUPPORTED);
        out.writeZero(SYNTAX_BYTES);
      }
    }
    return out;
  }

  private void call(int callId, ByteBuf in) {
    int context = in.getUnsignedShortLE(4);
    if (context != boundContext) {
      fault(callId, context, UNKNOWN_INTERFACE);
      return;
    }
    try {
      service
          .call(in.getUnsignedShortLE(6), new Ndr(in.slice(8, in.readableBytes() - 8)))
          .ifPresentOrElse(
              result -> respond(callId, context, result.bytes()),
              () -> fault(callId, context, UNKNOWN_OPERATION));
    } catch (IndexOutOfBoundsException tooShort) {
      fault(callId, context, BAD_STUB_DATA);
    }
  }

  private void respond(int callId, int context, ByteBuf stub) {
    for (int first = FIRST; stub.isReadable(); first = 0) {
      ByteBuf body = Unpooled.buffer().writeIntLE(stub.readableBytes()).writeIntLE(context);
      body.writeBytes(
          stub, Math.min(stub.readableBytes(), (fragmentBytes - CALL_HEADER_BYTES) & ~7));
      send(RESPONSE, first | (stub.isReadable() ? 0 : LAST), callId, body);
    }
  }

  private void fault(int callId, int context, int status) {
    send(
        FAULT,
        FIRST | LAST,
        callId,
        Unpooled.buffer().writeInt(0).writeIntLE(context).writeLongLE(status));
  }

  private void send(int type, int flags, int callId, ByteBuf body) {
    int bytes = HEADER_BYTES + body.readableBytes();
    ByteBuf out = Unpooled.wrappedBuffer(new byte[bytes]).clear();
    out.writeShortLE(5).writeByte(type).writeByte(flags).writeIntLE(LITTLE_ENDIAN);
    answer.add(out.writeIntLE(bytes).writeIntLE(callId).writeBytes(body));
  }

  private static String readSyntax(ByteBuf in) {
    return ByteBufUtil.hexDump(in.readSlice(SYNTAX_BYTES));
  }
}
