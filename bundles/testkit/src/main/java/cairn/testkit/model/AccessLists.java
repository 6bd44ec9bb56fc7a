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
  static @Nullable Acl inherit(Acl above, Node node) {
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
