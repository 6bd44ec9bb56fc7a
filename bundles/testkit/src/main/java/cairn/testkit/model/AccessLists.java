package cairn.testkit.model;

import static cairn.api.fs.Acl.Entry.DIRECTORIES_INHERIT;
import static cairn.api.fs.Acl.Entry.FILES_INHERIT;
import static cairn.api.fs.Acl.Entry.INHERITED;
import static cairn.api.fs.Acl.Entry.INHERIT_ONLY;
import static cairn.api.fs.Acl.Entry.NO_PROPAGATE;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.Principal;
import cairn.api.fs.Principal.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What an ACL means, worked out for one right at a time. */
final class AccessLists {
  private static final Set<Principal> ANYBODY =
      Set.of(Principal.of(Kind.EVERYONE), Principal.of(Kind.AUTHENTICATED));

  private static final Set<Kind> NAMED = Set.of(Kind.USER, Kind.GROUP, Kind.FOREIGN);

  private AccessLists() {}

  /** Whether a file has an ACL that gives the caller a right. */
  static boolean grants(Credentials who, Node node, int right) {
    Set<Principal> roles = new HashSet<>(ANYBODY);
    if (who.uid() == Credentials.NOBODY) {
      roles.remove(Principal.of(Kind.AUTHENTICATED));
    }
    addUser(roles, node, who.uid());
    addGroup(roles, node, who.gid());
    who.groups().forEach(gid -> addGroup(roles, node, gid));
    return node.acl != null && grants(node.acl, roles, right);
  }

  /** The nine bits that sum an ACL up. */
  static int permissionBits(Acl acl, Node node) {
    Set<Principal> owner = new HashSet<>(ANYBODY);
    addUser(owner, node, node.uid);
    Set<Principal> member = new HashSet<>(ANYBODY);
    addGroup(member, node, node.gid);
    int bits = 0;
    for (Set<Principal> roles : List.of(owner, member, ANYBODY)) {
      for (int right : List.of(AccessMask.READ_DATA, AccessMask.WRITE_DATA, AccessMask.EXECUTE)) {
        bits = bits << 1 | (grants(acl, roles, right) ? 1 : 0);
      }
    }
    return bits;
  }

  /** What a new file takes from its directory's ACL; null if that is nothing. */
  private static @Nullable Acl inherit(Acl above, Node node) {
    int control = above.control() & Acl.AUTO_INHERITED;
    int mark = control == 0 ? 0 : INHERITED;
    List<Acl.Entry> entries = new ArrayList<>();
    for (Acl.Entry entry : above.entries()) {
      int heirs = entry.flags() & (FILES_INHERIT | DIRECTORIES_INHERIT);
      boolean counts = (heirs & (node.isDirectory() ? DIRECTORIES_INHERIT : FILES_INHERIT)) != 0;
      boolean goesOn = heirs != 0 && node.isDirectory() && (entry.flags() & NO_PROPAGATE) == 0;
      Principal who =
          switch (entry.who().kind()) {
            case CREATOR_OWNER -> Principal.user(node.uid);
            case CREATOR_GROUP -> Principal.group(node.gid);
            default -> entry.who();
          };
      if (counts && goesOn && who.equals(entry.who())) {
        entries.add(new Acl.Entry(entry.type(), mark | heirs, entry.mask(), who));
        continue;
      }
      if (counts) {
        entries.add(new Acl.Entry(entry.type(), mark, entry.mask(), who));
      }
      if (goesOn) {
        int flags = mark | heirs | INHERIT_ONLY;
        entries.add(new Acl.Entry(entry.type(), flags, entry.mask(), entry.who()));
      }
    }
    return entries.isEmpty() ? null : new Acl(control, entries);
  }

  /** What is left of an ACL under a new mode; null if the mode says it all. */
  static @Nullable Acl under(int mode, Acl acl, Node node) {
    Set<Principal> own = Set.of(Principal.user(node.uid), Principal.group(node.gid));
    List<Acl.Entry> entries = new ArrayList<>();
    for (Acl.Entry entry : acl.entries()) {
      boolean named = NAMED.contains(entry.who().kind()) && !own.contains(entry.who());
      boolean denial = named && entry.type() == Acl.Type.DENY;
      int heirs = node.isDirectory() ? entry.flags() & (FILES_INHERIT | DIRECTORIES_INHERIT) : 0;
      if (denial || heirs != 0) {
        int flags = entry.flags() | (denial ? 0 : INHERIT_ONLY);
        entries.add(new Acl.Entry(entry.type(), flags, entry.mask(), entry.who()));
      }
    }
    if (entries.isEmpty()) {
      return null;
    }
    entries.addFirst(entry(Acl.Type.DENY, (mode >> 3 | mode) & ~(mode >> 6), 0, Kind.OWNER));
    entries.addFirst(entry(Acl.Type.ALLOW, mode >> 6, 0x1e_0180, Kind.OWNER));
    entries.add(entry(Acl.Type.ALLOW, mode >> 3, 0, Kind.OWNING_GROUP));
    entries.add(entry(Acl.Type.DENY, mode & ~(mode >> 3), 0, Kind.OWNING_GROUP));
    entries.add(entry(Acl.Type.ALLOW, mode, 0x12_0080, Kind.EVERYONE));
    entries.removeIf(entry -> entry.mask() == 0 && entry.flags() == 0 && !isNamed(entry));
    return new Acl(acl.control() & ~Acl.NULL, entries);
  }

  /** What a file that is made with a mode keeps of the ACL that it would inherit. */
  static @Nullable Acl inherit(Acl above, Node node, int mode) {
    Acl acl = inherit(above, node);
    if (acl == null) {
      return null;
    }
    boolean opensToOthers = (mode & 07) == 0 && (permissionBits(acl, node) & 07) != 0;
    return (mode & 070) == 0 || opensToOthers ? under(mode, acl, node) : acl;
  }

  private static boolean isNamed(Acl.Entry entry) {
    return NAMED.contains(entry.who().kind());
  }

  private static Acl.Entry entry(Acl.Type type, int bits, int besides, Kind who) {
    int mask = (bits >> 2 & 1) * 0x9 | (bits >> 1 & 1) * 0x156 | (bits & 1) * 0x20;
    return new Acl.Entry(type, 0, mask | besides, Principal.of(who));
  }

  private static boolean grants(Acl acl, Set<Principal> roles, int right) {
    for (Acl.Entry entry : acl.entries()) {
      boolean decides = entry.type() == Acl.Type.ALLOW || entry.type() == Acl.Type.DENY;
      if (decides
          && (entry.flags() & INHERIT_ONLY) == 0
          && (entry.mask() & right) != 0
          && roles.contains(entry.who())) {
        return entry.type() == Acl.Type.ALLOW;
      }
    }
    return (acl.control() & Acl.NULL) != 0;
  }

  private static void addUser(Set<Principal> roles, Node node, int uid) {
    roles.add(Principal.user(uid));
    if (uid == node.uid) {
      roles.add(Principal.of(Kind.OWNER));
    }
  }

  private static void addGroup(Set<Principal> roles, Node node, int gid) {
    roles.add(Principal.group(gid));
    if (gid == node.gid) {
      roles.add(Principal.of(Kind.OWNING_GROUP));
    }
  }
}
