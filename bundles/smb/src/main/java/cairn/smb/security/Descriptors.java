package cairn.smb.security;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.ModeAcl;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Principal;
import cairn.api.fs.Reply;
import cairn.api.identity.Sids;
import cairn.smb.security.SecurityDescriptor.Ace;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a file's descriptor is, and what setting one changes. No audit list is kept. */
public final class Descriptors {
  /** The access right that the audit list needs. */
  public static final int ACCESS_SYSTEM_SECURITY = 0x0100_0000;

  // The parts of a descriptor: MS-DTYP 2.4.7.
  private static final int OWNER = 0x1;
  private static final int GROUP = 0x2;
  private static final int DACL = 0x4;
  private static final int SACL = 0x8;

  private static final int KEPT_CONTROL = Acl.AUTO_INHERITED | Acl.PROTECTED;

  private final Sids sids;

  public Descriptors(Sids sids) {
    this.sids = sids;
  }

  /** The access that an open needs to read some parts. */
  public static int accessToRead(int parts) {
    return when(parts, OWNER | GROUP | DACL, AccessMask.READ_ACL)
        | when(parts, SACL, ACCESS_SYSTEM_SECURITY);
  }

  /** The access that an open needs to set some parts. */
  public static int accessToSet(int parts) {
    return when(parts, OWNER | GROUP, AccessMask.WRITE_OWNER)
        | when(parts, DACL, AccessMask.WRITE_ACL)
        | when(parts, SACL, ACCESS_SYSTEM_SECURITY);
  }

  /** Some parts of a file's descriptor. */
  public SecurityDescriptor describe(Reply.Security security, int parts) {
    Attributes file = security.attributes();
    Acl acl = Objects.requireNonNullElseGet(security.acl(), () -> ModeAcl.of(file));
    boolean listed = (parts & DACL) != 0 && (acl.control() & Acl.NULL) == 0;
    return new SecurityDescriptor(
        when(parts, DACL, SecurityDescriptor.DACL_PRESENT | (acl.control() & KEPT_CONTROL)),
        (parts & OWNER) == 0 ? null : sids.sid(Principal.user(file.uid())),
        (parts & GROUP) == 0 ? null : sids.sid(Principal.group(file.gid())),
        listed ? acl.entries().stream().map(entry -> ace(entry, file)).toList() : null,
        null);
  }

  /** What a descriptor in a CREATE gives the new file. */
  public NewAttributes forNewFile(SecurityDescriptor descriptor) {
    int parts =
        (descriptor.owner() == null ? 0 : OWNER)
            | (descriptor.group() == null ? 0 : GROUP)
            | when(descriptor.control(), SecurityDescriptor.DACL_PRESENT, DACL);
    return changes(descriptor, parts | SACL);
  }

  /** What setting some parts of a descriptor changes. */
  public NewAttributes changes(SecurityDescriptor descriptor, int parts) {
    List<Ace> audits = descriptor.sacl();
    require((parts & SACL) == 0 || audits == null || audits.isEmpty(), NtStatus.NOT_SUPPORTED);
    NewAttributes values =
        NewAttributes.NONE.withOwner(
            (parts & OWNER) == 0
                ? null
                : id(descriptor.owner(), Principal.Kind.USER, NtStatus.INVALID_OWNER),
            (parts & GROUP) == 0
                ? null
                : id(descriptor.group(), Principal.Kind.GROUP, NtStatus.INVALID_PRIMARY_GROUP));
    return (parts & DACL) == 0 ? values : values.withAcl(acl(descriptor));
  }

  private Integer id(@Nullable String sid, Principal.Kind kind, NtStatus otherwise) {
    Principal who = sid == null ? null : sids.principal(sid);
    if (who == null || who.kind() != kind) {
      throw new SmbException(otherwise);
    }
    return who.id();
  }

  /** A list counts as inheriting automatically only if the client both says and asks so. */
  private Acl acl(SecurityDescriptor descriptor) {
    int control = descriptor.control() & KEPT_CONTROL;
    if ((descriptor.control() & SecurityDescriptor.DACL_AUTO_INHERIT_REQUIRED) == 0) {
      control &= ~Acl.AUTO_INHERITED;
    }
    List<Ace> dacl = descriptor.dacl();
    if (dacl == null) {
      return new Acl(control | Acl.NULL, List.of());
    }
    return new Acl(control, dacl.stream().map(this::entry).toList());
  }

  private Acl.Entry entry(Ace ace) {
    boolean applies = (ace.flags() & Acl.Entry.INHERIT_ONLY) == 0;
    int mask = applies ? AccessMask.specific(ace.mask()) : ace.mask();
    return new Acl.Entry(ace.type(), ace.flags(), mask, sids.principal(ace.sid()));
  }

  private Ace ace(Acl.Entry entry, Attributes file) {
    boolean ownGroup = entry.who().kind() == Principal.Kind.OWNING_GROUP;
    String sid = sids.sid(ownGroup ? Principal.group(file.gid()) : entry.who());
    return new Ace(entry.type(), entry.flags(), entry.mask(), sid);
  }

  private static int when(int bits, int any, int then) {
    return (bits & any) == 0 ? 0 : then;
  }
}
