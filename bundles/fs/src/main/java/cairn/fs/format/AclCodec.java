package cairn.fs.format;

import cairn.api.fs.Acl;
import cairn.api.fs.Principal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * An ACL as the contents of its own inode: a u16 of control bits, then for each entry a u8 type, u8
 * flags, u8 kind of principal, u8 length of the SID, u32 mask, u32 id, and the SID in ASCII.
 */
public final class AclCodec {
  private static final int ENTRY_BYTES = 12;

  /** The size of the largest. */
  public static final int MAX_BYTES =
      Short.BYTES + Acl.MAX_ENTRIES * (ENTRY_BYTES + Principal.MAX_SID_CHARACTERS);

  private AclCodec() {}

  /** Whether an ACL is within the limits, and so comes back as it was stored. */
  public static boolean fits(Acl acl) {
    return acl.control() >>> Short.SIZE == 0
        && acl.entries().size() <= Acl.MAX_ENTRIES
        && acl.entries().stream().allMatch(AclCodec::fits);
  }

  private static boolean fits(Acl.Entry entry) {
    String sid = entry.who().sid();
    return entry.flags() >>> Byte.SIZE == 0
        && sid.length() <= Principal.MAX_SID_CHARACTERS
        && StandardCharsets.US_ASCII.newEncoder().canEncode(sid);
  }

  public static byte[] encode(Acl acl) {
    int length = Short.BYTES;
    for (Acl.Entry entry : acl.entries()) {
      length += ENTRY_BYTES + entry.who().sid().length();
    }
    ByteBuffer to = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    to.putChar((char) acl.control());
    for (Acl.Entry entry : acl.entries()) {
      Principal who = entry.who();
      to.put((byte) entry.type().ordinal()).put((byte) entry.flags());
      to.put((byte) who.kind().ordinal()).put((byte) who.sid().length());
      to.putInt(entry.mask()).putInt(who.id()).put(who.sid().getBytes(StandardCharsets.US_ASCII));
    }
    return to.array();
  }

  public static Acl decode(byte[] bytes) {
    ByteBuffer from = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int control = from.getChar();
    List<Acl.Entry> entries = new ArrayList<>();
    while (from.hasRemaining()) {
      Acl.Type type = Acl.Type.values()[from.get()];
      int flags = Byte.toUnsignedInt(from.get());
      Principal.Kind kind = Principal.Kind.values()[from.get()];
      byte[] sid = new byte[Byte.toUnsignedInt(from.get())];
      int mask = from.getInt();
      int id = from.getInt();
      from.get(sid);
      var who = new Principal(kind, id, new String(sid, StandardCharsets.US_ASCII));
      entries.add(new Acl.Entry(type, flags, mask, who));
    }
    return new Acl(control, entries);
  }
}
