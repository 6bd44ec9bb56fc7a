package cairn.appliance.iscsi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** An iSCSI PDU, with its fields by their offsets in RFC 7143 section 11. */
record Pdu(ByteBuffer header, byte[] data) {
  static final int IMMEDIATE = 0x40;
  static final int FINAL = 0x80;

  static Pdu of(int opcode, int flags, byte[] data) {
    var header = ByteBuffer.allocate(48).put(0, (byte) opcode).put(1, (byte) flags);
    return new Pdu(header.putInt(4, data.length), data);
  }

  static byte[] text(String... pairs) {
    return Arrays.stream(pairs).map(p -> p + "\0").collect(Collectors.joining()).getBytes(UTF_8);
  }

  Pdu with(int offset, int value) {
    header.putInt(offset, value);
    return this;
  }

  int opcode() {
    return byteAt(0);
  }

  int byteAt(int offset) {
    return Byte.toUnsignedInt(header.get(offset));
  }

  int intAt(int offset) {
    return header.getInt(offset);
  }

  int loginStatus() {
    return header.getShort(36);
  }

  Map<String, String> keys() {
    return Arrays.stream(new String(data, UTF_8).split("\0"))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }
}
