package cairn.smb.security;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.Acl;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A self-relative security descriptor: MS-DTYP 2.4.6. Each part is null if it is absent.
 *
 * @param dacl with {@link #DACL_PRESENT}, null is the list that allows everything
 */
public record SecurityDescriptor(
    int control,
    @Nullable String owner,
    @Nullable String group,
    @Nullable List<Ace> dacl,
    @Nullable List<Ace> sacl) {
  static final int DACL_PRESENT = 0x4;
  static final int DACL_AUTO_INHERIT_REQUIRED = 0x100;

  private static final int SELF_RELATIVE = 0x8000;
  private static final int REVISION = 1;
  private static final int ACL_REVISION = 2;
  private static final int HEADER_BYTES = 20;
  private static final int ACL_HEADER_BYTES = 8;
  private static final int ACE_HEADER_BYTES = 4;
  private static final int MAX_ACL_BYTES = 0xffff;
  private static final int OWNER_AT = 4;
  private static final int GROUP_AT = 8;
  private static final int SACL_AT = 12;
  private static final int DACL_AT = 16;
  private static final List<Acl.Type> TYPES = List.of(Acl.Type.values());

  /** An entry of one of the four plain types: MS-DTYP 2.4.4. */
  public record Ace(Acl.Type type, int flags, int mask, String sid) {}

  /**
   * Reads one that fills a buffer.
   *
   * @throws SmbException if it is malformed, or has an entry of another type
   */
  public static SecurityDescriptor read(ByteBuf bytes) {
    ByteBuf all = bytes.slice();
    require(
        all.isReadable(HEADER_BYTES) && all.getByte(0) == REVISION,
        NtStatus.INVALID_SECURITY_DESCR);
    return new SecurityDescriptor(
        all.getUnsignedShortLE(2) & ~SELF_RELATIVE,
        part(all, OWNER_AT, WireSid::read),
        part(all, GROUP_AT, WireSid::read),
        part(all, DACL_AT, SecurityDescriptor::readAcl),
        part(all, SACL_AT, SecurityDescriptor::readAcl));
  }

  public ByteBuf encode() {
    ByteBuf out = Unpooled.buffer();
    out.writeShortLE(REVISION).writeShortLE(control | SELF_RELATIVE).writeZero(4 * Integer.BYTES);
    append(out, OWNER_AT, owner, WireSid::write);
    append(out, GROUP_AT, group, WireSid::write);
    append(out, SACL_AT, sacl, SecurityDescriptor::writeAcl);
    append(out, DACL_AT, dacl, SecurityDescriptor::writeAcl);
    return out;
  }

  private static <T> @Nullable T part(ByteBuf all, int offsetAt, Function<ByteBuf, T> reader) {
    int offset = all.getIntLE(offsetAt);
    if (offset == 0) {
      return null;
    }
    require(offset >= HEADER_BYTES && offset < all.writerIndex(), NtStatus.INVALID_SECURITY_DESCR);
    return reader.apply(all.slice(offset, all.writerIndex() - offset));
  }

  private static <T> void append(
      ByteBuf out, int offsetAt, @Nullable T part, BiConsumer<ByteBuf, T> writer) {
    if (part != null) {
      out.setIntLE(offsetAt, out.writerIndex());
      writer.accept(out, part);
    }
  }

  private static List<Ace> readAcl(ByteBuf in) {
    require(in.isReadable(ACL_HEADER_BYTES), NtStatus.INVALID_ACL);
    int count = in.getUnsignedShortLE(4);
    require(count <= Acl.MAX_ENTRIES, NtStatus.INVALID_ACL);
    in.skipBytes(ACL_HEADER_BYTES);
    List<Ace> entries = new ArrayList<>();
    while (entries.size() < count) {
      require(in.isReadable(ACE_HEADER_BYTES), NtStatus.INVALID_ACL);
      int type = in.readUnsignedByte();
      int flags = in.readUnsignedByte();
      int rest = in.readUnsignedShortLE() - ACE_HEADER_BYTES;
      require(rest >= Integer.BYTES && in.isReadable(rest), NtStatus.INVALID_ACL);
      require(type < TYPES.size(), NtStatus.NOT_SUPPORTED);
      ByteBuf entry = in.readSlice(rest);
      entries.add(new Ace(TYPES.get(type), flags, entry.readIntLE(), WireSid.read(entry)));
    }
    return entries;
  }

  private static void writeAcl(ByteBuf out, List<Ace> entries) {
    int start = out.writerIndex();
    out.writeShortLE(ACL_REVISION).writeShortLE(0).writeIntLE(entries.size());
    for (Ace entry : entries) {
      int at = out.writerIndex();
      out.writeByte(entry.type().ordinal()).writeByte(entry.flags()).writeShortLE(0);
      WireSid.write(out.writeIntLE(entry.mask()), entry.sid());
      out.setShortLE(at + 2, out.writerIndex() - at);
    }
    require(out.writerIndex() - start <= MAX_ACL_BYTES, NtStatus.INVALID_ACL);
    out.setShortLE(start + 2, out.writerIndex() - start);
  }
}
