package cairn.testkit.model;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Credentials;
import cairn.api.fs.Right;

/** Who may do what: by a file's ACL if it has one, and otherwise by the Unix rules. */
final class Permissions {
  static final int SET_UID = 04000;
  static final int SET_GID = 02000;
  static final int STICKY = 01000;
  private static final int GROUP_EXECUTE = 0010;
  private static final int ANY_EXECUTE = 0111;

  private Permissions() {}

  static boolean isRoot(Credentials who) {
    return who.uid() == 0;
  }

  static boolean owns(Credentials who, Node node) {
    return isRoot(who) || who.uid() == node.uid;
  }

  static boolean inGroup(Credentials who, int gid) {
    return who.gid() == gid || who.groups().contains(gid);
  }

  static boolean has(Credentials who, Node node, Right right) {
    if (isRoot(who)) {
      return right != Right.EXECUTE || node.isDirectory() || (node.mode & ANY_EXECUTE) != 0;
    }
    if (node.acl != null) {
      int bit =
          switch (right) {
            case READ -> AccessMask.READ_DATA;
            case WRITE -> AccessMask.WRITE_DATA;
            case EXECUTE -> AccessMask.EXECUTE;
          };
      return AccessLists.grants(who, node, bit);
    }
    int shift = who.uid() == node.uid ? 6 : inGroup(who, node.gid) ? 3 : 0;
    return (node.mode >> shift & 4 >> right.ordinal()) != 0;
  }

  /** As in NFS, an owner may, since it may have the file open; and running a file reads it. */
  static boolean mayRead(Credentials who, Node file) {
    return owns(who, file) || has(who, file, Right.READ) || has(who, file, Right.EXECUTE);
  }

  static boolean mayWrite(Credentials who, Node file) {
    return owns(who, file) || has(who, file, Right.WRITE);
  }

  /** For a right that only an ACL can give to others than the owner. */
  static boolean ownsOrHas(Credentials who, Node node, int right) {
    return owns(who, node) || AccessLists.grants(who, node, right);
  }

  static boolean mayAdd(Credentials who, Node directory, boolean subdirectory) {
    return mayChange(who, directory, subdirectory ? AccessMask.APPEND_DATA : AccessMask.WRITE_DATA);
  }

  static boolean mayRemove(Credentials who, Node directory, Node file) {
    return AccessLists.grants(who, file, AccessMask.DELETE)
        || mayChange(who, directory, AccessMask.DELETE_CHILD);
  }

  /** An ACL has three rights where a directory's mode has one. */
  private static boolean mayChange(Credentials who, Node directory, int right) {
    return isRoot(who) || directory.acl == null
        ? has(who, directory, Right.WRITE)
        : AccessLists.grants(who, directory, right);
  }

  /** Whether the sticky bit keeps the caller from removing a file's name. */
  static boolean sticks(Credentials who, Node directory, Node file) {
    return (directory.mode & STICKY) != 0
        && !owns(who, directory)
        && !ownsOrHas(who, file, AccessMask.DELETE);
  }

  /** A mode without the bits that would run the file with another's rights. */
  static int withoutPrivileges(int mode) {
    return mode & ~((mode & GROUP_EXECUTE) != 0 ? SET_UID | SET_GID : SET_UID);
  }

  /** The mode that a file has after the caller has changed its data. */
  static int modeAfterWrite(Credentials who, Node file) {
    return isRoot(who) ? file.mode : withoutPrivileges(file.mode);
  }
}
