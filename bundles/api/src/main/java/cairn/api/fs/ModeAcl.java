package cairn.api.fs;

import java.util.ArrayList;
import java.util.List;

/** The ACL that clients are shown for a file that has only a mode. It allows what that does. */
public final class ModeAcl {
  private static final int STICKY = 01000;
  private static final int ANYBODY =
      AccessMask.READ_ATTRIBUTES | AccessMask.READ_ACL | AccessMask.SYNCHRONIZE;
  private static final int OWNER =
      AccessMask.WRITE_ATTRIBUTES
          | AccessMask.WRITE_ACL
          | AccessMask.WRITE_OWNER
          | AccessMask.DELETE;

  private ModeAcl() {}

  /** One that names the file's user and group. */
  public static Acl of(Attributes file) {
    return of(file, Principal.user(file.uid()), Principal.group(file.gid()));
  }

  /** One in which others stand for them. */
  public static Acl of(Attributes file, Principal user, Principal members) {
    boolean directory = file.type() == FileType.DIRECTORY;
    boolean removes = directory && (file.mode() & STICKY) == 0;
    int owner = rights(file.mode() >> 6, directory) | OWNER;
    int group = rights(file.mode() >> 3, removes);
    int other = rights(file.mode(), removes);
    List<Acl.Entry> entries = new ArrayList<>();
    add(entries, user, owner, group | other);
    add(entries, members, group, other);
    add(entries, Principal.of(Principal.Kind.EVERYONE), other, 0);
    return new Acl(0, entries);
  }

  /** With a mode only the first class that fits counts, so what later entries add is denied. */
  private static void add(List<Acl.Entry> entries, Principal who, int rights, int later) {
    if ((later & ~rights) != 0) {
      entries.add(new Acl.Entry(Acl.Type.DENY, 0, later & ~rights, who));
    }
    entries.add(new Acl.Entry(Acl.Type.ALLOW, 0, rights, who));
  }

  private static int rights(int bits, boolean removes) {
    int write = AccessMask.GENERIC_WRITE | (removes ? AccessMask.DELETE_CHILD : 0);
    return AccessMask.specific(
        ANYBODY
            | ((bits & 4) == 0 ? 0 : AccessMask.GENERIC_READ)
            | ((bits & 2) == 0 ? 0 : write)
            | ((bits & 1) == 0 ? 0 : AccessMask.GENERIC_EXECUTE));
  }
}
