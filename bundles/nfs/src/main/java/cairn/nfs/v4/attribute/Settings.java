package cairn.nfs.v4.attribute;

import cairn.api.fs.Acl;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Principal;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.time.Instant;
import java.util.function.Function;

/** The attributes that a client wants to set, and the bitmap in which it named them. */
public record Settings(Bitmap named, NewAttributes values) {
  public static final Settings NONE = new Settings(Bitmap.EMPTY, NewAttributes.NONE);

  private static final int PERMISSION_BITS = 07777;

  /** Decodes {@code fattr4}. */
  public static Settings read(XdrReader in, int minorVersion, Function<String, Principal> sids) {
    Bitmap named = Bitmap.read(in);
    Status.ATTRNOTSUPP.unless(named.isWithin(Attribute.supported(minorVersion)));
    Status.INVAL.unless(named.isWithin(Attribute.SETTABLE));
    int lengthBytes = in.readLength();
    int afterBytes = in.remainingBytes() - lengthBytes;
    Long sizeBytes = Attribute.SIZE.isIn(named) ? Fields.readSize(in) : null;
    Acl acl = Attribute.ACL.isIn(named) ? Acls.read(in, sids) : null;
    Integer mode = Attribute.MODE.isIn(named) ? in.readInt() & PERMISSION_BITS : null;
    Integer uid = Attribute.OWNER.isIn(named) ? Acls.id(Acls.readWho(in)) : null;
    Integer gid = Attribute.OWNER_GROUP.isIn(named) ? Acls.id(Acls.readWho(in)) : null;
    Instant accessed = Attribute.TIME_ACCESS_SET.isIn(named) ? readNewTime(in) : null;
    Instant created = Attribute.TIME_CREATE.isIn(named) ? Fields.readTime(in) : null;
    Instant modified = Attribute.TIME_MODIFY_SET.isIn(named) ? readNewTime(in) : null;
    Status.BADXDR.unless(in.remainingBytes() == afterBytes);
    return new Settings(
        named,
        new NewAttributes(mode, uid, gid, sizeBytes, accessed, modified, created, null, null, acl));
  }

  private static Instant readNewTime(XdrReader in) {
    return in.readBoolean() ? Fields.readTime(in) : NewAttributes.NOW;
  }
}
