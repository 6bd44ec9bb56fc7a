package cairn.smb.security;

import static cairn.smb.wire.SmbException.require;

import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;

/** A security identifier, between its bytes (MS-DTYP 2.4.2.2) and its text (2.4.2.1). */
final class WireSid {
  private static final int REVISION = 1;
  private static final int MAX_PARTS = 15;
  private static final int FIXED_BYTES = 8;

  private WireSid() {}

  static String read(ByteBuf in) {
    require(in.isReadable(FIXED_BYTES) && in.readByte() == REVISION, NtStatus.INVALID_SID);
    int parts = in.readUnsignedByte();
    long authority = (long) in.readUnsignedShort() << Integer.SIZE | in.readUnsignedInt();
    require(parts <= MAX_PARTS && in.isReadable(parts * Integer.BYTES), NtStatus.INVALID_SID);
    var text = new StringBuilder("S-1-");
    text.append(authority >>> Integer.SIZE == 0 ? authority : "0x%012X".formatted(authority));
    for (int part = 0; part < parts; part++) {
      text.append('-').append(in.readUnsignedIntLE());
    }
    return text.toString();
  }

  static void write(ByteBuf out, String sid) {
    String[] fields = sid.split("-");
    long authority = Long.decode(fields[2]);
    out.writeByte(REVISION).writeByte(fields.length - 3);
    out.writeShort((int) (authority >>> Integer.SIZE)).writeInt((int) authority);
    for (int field = 3; field < fields.length; field++) {
      out.writeIntLE(Integer.parseUnsignedInt(fields[field]));
    }
  }
}
