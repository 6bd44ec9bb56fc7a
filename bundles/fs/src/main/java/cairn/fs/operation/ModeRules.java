package cairn.fs.operation;

import static cairn.api.fs.Acl.Entry.DIRECTORIES_INHERIT;
import static cairn.api.fs.Acl.Entry.FILES_INHERIT;
import static cairn.api.fs.Acl.Entry.INHERIT_ONLY;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Principal;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Small;
import java.util.ArrayList;
import java.util.List;

/** The rights that a mode stands for, and what is left of an ACL when a mode is laid over it. */
final class ModeRules {
  /** What everybody may do with a file that has a mode. */
  static final int ANYBODY =
      AccessMask.READ_ATTRIBUTES | AccessMask.READ_ACL | AccessMask.SYNCHRONIZE;

  /** What its owner may do besides. */
  static final int OWNER =
      AccessMask.WRITE_ATTRIBUTES | AccessMask.WRITE_ACL | AccessMask.WRITE_OWNER;

  static final int READER = AccessMask.READ_DATA | AccessMask.READ_EXTENDED;
  static final int WRITER =
      AccessMask.WRITE_DATA
          | AccessMask.APPEND_DATA
          | AccessMask.DELETE_CHILD
          | AccessMask.WRITE_EXTENDED
          | AccessMask.WRITE_ATTRIBUTES;

  private ModeRules() {}

  /**
   * The ACL that gives nobody more than the mode does, and keeps what a mode cannot say: whom the
   * old one denied by name, and what it passes on. {@link Acl#ABSENT} if there is nothing to keep.
   */
  static Acl overlay(Acl old, Inode file, int mode) {
    List<Acl.Entry> kept = new ArrayList<>();
    for (Acl.Entry entry : old.entries()) {
      if (entry.type() == Acl.Type.DENY && isThirdParty(entry.who(), file)) {
        kept.add(entry);
      } else if (file.isDirectory()
          && (entry.flags() & (FILES_INHERIT | DIRECTORIES_INHERIT)) != 0) {
        kept.add(
            new Acl.Entry(entry.type(), entry.flags() | INHERIT_ONLY, entry.mask(), entry.who()));
      }
    }
    if (kept.isEmpty()) {
      return Acl.ABSENT;
    }
    int owner = mode >> 6 & 7;
    int group = mode >> 3 & 7;
    int other = mode & 7;
    List<Acl.Entry> entries = new ArrayList<>();
    add(entries, Acl.Type.ALLOW, ANYBODY | OWNER | mask(owner), Principal.Kind.OWNER);
    add(entries, Acl.Type.DENY, mask((group | other) & ~owner), Principal.Kind.OWNER);
    entries.addAll(kept);
    add(entries, Acl.Type.ALLOW, mask(group), Principal.Kind.OWNING_GROUP);
    add(entries, Acl.Type.DENY, mask(other & ~group), Principal.Kind.OWNING_GROUP);
    add(entries, Acl.Type.ALLOW, ANYBODY | mask(other), Principal.Kind.EVERYONE);
    return new Acl(old.control() & ~Acl.NULL, entries);
  }

  /**
   * Whether the mode that a file is made with overrules the ACL that it inherits. A client's umask
   * usually takes away only the right to write, and must not undo an ACL that lets a team work
   * together. A mode that shuts out the group, or all others, is meant.
   */
  static boolean overrules(int mode, Acl inherited, Inode file) {
    return (mode & 070) == 0 || ((mode & 07) == 0 && (AclRules.summary(inherited, file) & 07) != 0);
  }

  private static boolean isThirdParty(Principal who, Inode file) {
    return switch (who.kind()) {
      case USER -> who.id() != file.get(Small.UID);
      case GROUP -> who.id() != file.get(Small.GID);
      case FOREIGN -> true;
      default -> false;
    };
  }

  private static int mask(int bits) {
    return ((bits & 4) == 0 ? 0 : READER)
        | ((bits & 2) == 0 ? 0 : WRITER)
        | ((bits & 1) == 0 ? 0 : AccessMask.EXECUTE);
  }

  private static void add(List<Acl.Entry> entries, Acl.Type type, int mask, Principal.Kind who) {
    if (mask != 0) {
      entries.add(new Acl.Entry(type, 0, mask, Principal.of(who)));
    }
  }
}
