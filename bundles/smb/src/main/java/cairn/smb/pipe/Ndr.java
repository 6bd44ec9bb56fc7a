package cairn.smb.pipe;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;

/** The arguments or results of a call: 32-bit numbers, pointers and strings. C706, chapter 14. */
record Ndr(ByteBuf bytes) {
  private static final int FIRST_REFERENT = 0x2_0000;

  Ndr() {
    this(Unpooled.buffer());
  }

  int readNumber() {
    return bytes.skipBytes(-bytes.readerIndex() & 3).readIntLE();
  }

  String readString() {
    readNumber();
    readNumber();
    int characters = readNumber();
    if (characters < 1 || characters > bytes.readableBytes()) {
      throw new IndexOutOfBoundsException("a string is longer than its call");
    }
    return bytes
        .readSlice(2 * characters)
        .toString(0, 2 * characters - 2, StandardCharsets.UTF_16LE);
  }

  /** Skips a pointer that may be null, and its string. */
  void skipOptionalString() {
    if (readNumber() != 0) {
      readString();
    }
  }

  Ndr number(int value) {
    bytes.writeZero(-bytes.writerIndex() & 3).writeIntLE(value);
    return this;
  }

  /** A pointer that is not null. What it points to follows the structure that holds it. */
  Ndr pointer() {
    return number(FIRST_REFERENT + bytes.writerIndex());
  }

  Ndr string(String text) {
    number(text.length() + 1).number(0).number(text.length() + 1);
    bytes.writeBytes(text.getBytes(StandardCharsets.UTF_16LE)).writeShort(0);
    return this;
  }
}
