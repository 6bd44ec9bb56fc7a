package cairn.fs.operation;

import static cairn.api.fs.AccessMask.APPEND_DATA;
import static cairn.api.fs.AccessMask.DELETE;
import static cairn.api.fs.AccessMask.DELETE_CHILD;
import static cairn.api.fs.AccessMask.EXECUTE;
import static cairn.api.fs.AccessMask.READ_DATA;
import static cairn.api.fs.AccessMask.WRITE_DATA;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.Handle;
import cairn.api.fs.Right;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.ReservedInodes;
import org.jspecify.annotations.Nullable;

/**
 * The one permission check, for every protocol. A right comes from the caller's open, from being
 * root, or else from the file's ACL if it has one and from its mode if not. A named stream has the
 * rights of its file.
 */
record Rights(Context context) {
  boolean allows(Inode inode, Right right) {
    if (inode.has(Inode.STREAM_FLAG) && inode.isDirectory()) {
      return right != Right.WRITE || allowsData(Streams.fileOf(context, inode), right);
    }
    int mask =
        switch (right) {
          case READ -> READ_DATA;
          case WRITE -> WRITE_DATA;
          case EXECUTE -> EXECUTE;
        };
    Inode file = Streams.fileOf(context, inode);
    return has(inode, mask, Permissions.allows(context.caller(), file, right));
  }

  /**
   * Whether the caller may read or write a file's data. The owner always may, since the file may
   * have been opened before its mode changed, and running a file means reading it (RFC 1813, 4.4).
   */
  boolean allowsData(Inode inode, Right right) {
    return Permissions.actsAsOwner(context.caller(), Streams.fileOf(context, inode))
        || allows(inode, right)
        || (right == Right.READ && allows(inode, Right.EXECUTE))
        || (right == Right.WRITE && isGranted(inode, APPEND_DATA));
  }

  /** Whether the caller may add a file, or a directory, to a directory. */
  boolean allowsAdding(Inode directory, boolean subdirectory) {
    return subdirectory
        ? has(directory, APPEND_DATA, Permissions.allows(context.caller(), directory, Right.WRITE))
        : allows(directory, Right.WRITE);
  }

  /** Null if the caller may take a name from a file, otherwise why not. */
  @Nullable FileError refusesRemoval(Inode directory, Inode file) {
    if (directory.has(Inode.STREAM_FLAG)) {
      return isGranted(file, DELETE) || allows(directory, Right.WRITE)
          ? null
          : FileError.ACCESS_DENIED;
    }
    if (has(file, DELETE, false)) {
      return null;
    }
    if (!has(
        directory, DELETE_CHILD, Permissions.allows(context.caller(), directory, Right.WRITE))) {
      return FileError.ACCESS_DENIED;
    }
    return Permissions.allowsRemoval(context.caller(), directory, file)
        ? null
        : FileError.NOT_OWNER;
  }

  /** Whether the caller has a right that a file without an ACL gives only to its owner. */
  boolean allowsAsOwner(Inode inode, int right) {
    return Permissions.actsAsOwner(context.caller(), Streams.fileOf(context, inode))
        || has(inode, right, false);
  }

  /** See {@link cairn.api.fs.FileRequest.GetRights}. */
  int all(Inode inode, boolean ordinary, @Nullable Handle directory) {
    Inode file = Streams.fileOf(context, inode);
    int rights = own(file, ordinary);
    if (file.number() != ReservedInodes.ROOT) {
      Inode parent =
          (directory != null && !file.isDirectory()
                  ? context.file(directory)
                  : context.file(file.get(Field.PARENT)))
              .inode();
      int above = own(parent, ordinary);
      boolean removes =
          (above & DELETE_CHILD) != 0 && Permissions.allowsRemoval(context.caller(), parent, file);
      rights |=
          (removes ? DELETE : 0) | ((above & READ_DATA) == 0 ? 0 : AccessMask.READ_ATTRIBUTES);
    }
    return rights;
  }

  private int own(Inode file, boolean ordinary) {
    Credentials caller = context.caller();
    boolean listed = file.get(Field.ACL) != 0;
    if (Permissions.isRoot(caller) && !(ordinary && listed)) {
      return AccessMask.ALL;
    }
    Acl acl = Acls.of(context, file);
    if (acl != null) {
      return AclRules.rights(acl, file, caller);
    }
    return ModeRules.ANYBODY
        | (Permissions.actsAsOwner(caller, file) ? ModeRules.OWNER : 0)
        | (Permissions.allows(caller, file, Right.READ) ? ModeRules.READER : 0)
        | (Permissions.allows(caller, file, Right.WRITE) ? ModeRules.WRITER : 0)
        | (Permissions.allows(caller, file, Right.EXECUTE) ? EXECUTE : 0);
  }

  /** Root is never held to an ACL here, and the mode has the answer for it. */
  private boolean has(Inode inode, int right, boolean byMode) {
    if (isGranted(inode, right)) {
      return true;
    }
    Inode file = Streams.fileOf(context, inode);
    Acl acl = Permissions.isRoot(context.caller()) ? null : Acls.of(context, file);
    return acl == null ? byMode : (AclRules.rights(acl, file, context.caller()) & right) != 0;
  }

  boolean isGranted(Inode inode, int right) {
    return inode.number() == context.openInode() && (context.who().granted() & right) != 0;
  }
}
