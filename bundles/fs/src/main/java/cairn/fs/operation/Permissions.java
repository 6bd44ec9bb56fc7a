package cairn.fs.operation;

import cairn.api.fs.Credentials;
import cairn.api.fs.Right;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Small;

/** The Unix rules of access. {@link Rights} says when they apply. */
final class Permissions {
  static final int MODE_MASK = 07777;
  static final int ACCESS_BITS = 0777;
  static final int SET_GID = 02000;

  private static final int SET_UID = 04000;
  private static final int STICKY = 01000;
  private static final int ANY_EXECUTE = 0111;
  private static final int GROUP_EXECUTE = 0010;

  private Permissions() {}

  static boolean isRoot(Credentials caller) {
    return caller.uid() == 0;
  }

  static boolean actsAsOwner(Credentials caller, Inode inode) {
    return isRoot(caller) || caller.uid() == inode.get(Small.UID);
  }

  static boolean actsAsMember(Credentials caller, int gid) {
    return isRoot(caller) || isMember(caller, gid);
  }

  static boolean isMember(Credentials caller, int gid) {
    return caller.gid() == gid || caller.groups().contains(gid);
  }

  static boolean allows(Credentials caller, Inode inode, Right right) {
    if (isRoot(caller)) {
      return right != Right.EXECUTE || inode.isDirectory() || (inode.mode() & ANY_EXECUTE) != 0;
    }
    int shift = actsAsOwner(caller, inode) ? 6 : actsAsMember(caller, inode.get(Small.GID)) ? 3 : 0;
    int bit =
        switch (right) {
          case READ -> 4;
          case WRITE -> 2;
          case EXECUTE -> 1;
        };
    return (inode.mode() >> shift & bit) != 0;
  }

  /** The rule of sticky directories. */
  static boolean allowsRemoval(Credentials caller, Inode directory, Inode file) {
    return (directory.mode() & STICKY) == 0
        || actsAsOwner(caller, directory)
        || actsAsOwner(caller, file);
  }

  /** Stops a file from lending its owner's identity to whoever runs it. */
  static void dropPrivileges(Inode inode) {
    int dropped = (inode.mode() & GROUP_EXECUTE) == 0 ? SET_UID : SET_UID | SET_GID;
    inode.setMode(inode.mode() & ~dropped);
  }
}
