package cairn.fs.operation;

import static cairn.api.fs.Acl.Entry.DIRECTORIES_INHERIT;
import static cairn.api.fs.Acl.Entry.FILES_INHERIT;
import static cairn.api.fs.Acl.Entry.INHERITED;
import static cairn.api.fs.Acl.Entry.INHERIT_ONLY;
import static cairn.api.fs.Acl.Entry.NO_PROPAGATE;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.Principal;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Small;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an ACL allows, what is inherited from it, and the mode that sums it up. */
final class AclRules {
  private static final int INHERITANCE = FILES_INHERIT | DIRECTORIES_INHERIT;

  private AclRules() {}

  /** The mask that a caller has. The first entry that speaks of a right decides on it. */
  static int rights(Acl acl, Inode file, Credentials caller) {
    boolean owner = caller.uid() == file.get(Small.UID);
    boolean ownerIsListed =
        effective(acl).anyMatch(entry -> entry.who().kind() == Principal.Kind.OWNER);
    int implied = owner && !ownerIsListed ? AccessMask.READ_ACL | AccessMask.WRITE_ACL : 0;
    return implied | rights(acl, who -> matches(who, file, caller));
  }

  /** The nine permission bits of somebody who is only the owner, only in the group, or neither. */
  static int summary(Acl acl, Inode file) {
    Predicate<Principal> other =
        who -> who.kind() == Principal.Kind.EVERYONE || who.kind() == Principal.Kind.AUTHENTICATED;
    Predicate<Principal> member =
        who ->
            who.kind() == Principal.Kind.OWNING_GROUP
                || who.equals(Principal.group(file.get(Small.GID)));
    Predicate<Principal> owner =
        who ->
            who.kind() == Principal.Kind.OWNER || who.equals(Principal.user(file.get(Small.UID)));
    return bits(rights(acl, owner.or(other))) << 6
        | bits(rights(acl, member.or(other))) << 3
        | bits(rights(acl, other));
  }

  /** What a new file gets from its directory's ACL; null if that is nothing. */
  static @Nullable Acl inherited(Acl parent, Inode file) {
    int control = parent.control() & Acl.AUTO_INHERITED;
    int mark = control == 0 ? 0 : INHERITED;
    List<Acl.Entry> entries = new ArrayList<>();
    for (Acl.Entry entry : parent.entries()) {
      int flags = entry.flags();
      int kept = (flags & ~(INHERITANCE | NO_PROPAGATE | INHERIT_ONLY | INHERITED)) | mark;
      boolean applies = (flags & (file.isDirectory() ? DIRECTORIES_INHERIT : FILES_INHERIT)) != 0;
      int passedOn = file.isDirectory() && (flags & NO_PROPAGATE) == 0 ? flags & INHERITANCE : 0;
      var own =
          new Acl.Entry(
              entry.type(), kept, AccessMask.specific(entry.mask()), resolve(entry.who(), file));
      boolean unchanged = own.mask() == entry.mask() && own.who().equals(entry.who());
      if (applies && (passedOn == 0 || !unchanged)) {
        entries.add(own);
      }
      if (passedOn != 0) {
        int only = applies && unchanged ? 0 : INHERIT_ONLY;
        entries.add(new Acl.Entry(entry.type(), kept | passedOn | only, entry.mask(), entry.who()));
      }
    }
    return entries.isEmpty() ? null : new Acl(control, entries);
  }

  private static Principal resolve(Principal who, Inode file) {
    return switch (who.kind()) {
      case CREATOR_OWNER -> Principal.user(file.get(Small.UID));
      case CREATOR_GROUP -> Principal.group(file.get(Small.GID));
      default -> who;
    };
  }

  private static int rights(Acl acl, Predicate<Principal> matches) {
    if ((acl.control() & Acl.NULL) != 0) {
      return AccessMask.ALL;
    }
    int allowed = 0;
    int denied = 0;
    for (Acl.Entry entry : effective(acl).filter(each -> matches.test(each.who())).toList()) {
      int mask = AccessMask.specific(entry.mask());
      if (entry.type() == Acl.Type.ALLOW) {
        allowed |= mask & ~denied;
      } else {
        denied |= mask;
      }
    }
    return allowed & AccessMask.ALL;
  }

  private static Stream<Acl.Entry> effective(Acl acl) {
    return acl.entries().stream()
        .filter(entry -> (entry.flags() & INHERIT_ONLY) == 0)
        .filter(entry -> entry.type() == Acl.Type.ALLOW || entry.type() == Acl.Type.DENY);
  }

  private static boolean matches(Principal who, Inode file, Credentials caller) {
    return switch (who.kind()) {
      case USER -> caller.uid() == who.id();
      case GROUP -> Permissions.isMember(caller, who.id());
      case EVERYONE -> true;
      case AUTHENTICATED -> caller.uid() != Credentials.NOBODY;
      case OWNER -> caller.uid() == file.get(Small.UID);
      case OWNING_GROUP -> Permissions.isMember(caller, file.get(Small.GID));
      case CREATOR_OWNER, CREATOR_GROUP, FOREIGN -> false;
    };
  }

  private static int bits(int mask) {
    return ((mask & AccessMask.READ_DATA) == 0 ? 0 : 4)
        | ((mask & AccessMask.WRITE_DATA) == 0 ? 0 : 2)
        | ((mask & AccessMask.EXECUTE) == 0 ? 0 : 1);
  }
}
