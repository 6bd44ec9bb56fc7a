package cairn.fs.operation;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.NOT_OWNER;
import static cairn.fs.operation.Context.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.volume.StagedFile;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The requests that read or set attributes. */
final class AttributeOperations {
  private AttributeOperations() {}

  static Reply.Granted access(Context context, FileRequest.Access request) {
    Inode inode = context.file(request.handle()).inode();
    Set<Right> rights = EnumSet.noneOf(Right.class);
    for (Right right : request.wanted()) {
      boolean frozen = right == Right.WRITE && !Fences.isOpen(context.transaction().view(), inode);
      if (!frozen && Permissions.allows(context.caller(), inode, right)) {
        rights.add(right);
      }
    }
    return new Reply.Granted(context.attributes(inode), rights);
  }

  static Reply.Change set(Context context, FileRequest.SetAttributes request) {
    StagedFile file = context.file(request.handle());
    Attributes before = context.attributes(file);
    Instant guard = request.ifChangedAt();
    require(guard == null || guard.equals(before.changed()), FileError.MISMATCH);
    set(context, file, request.values());
    return context.change(before, file);
  }

  /** Checks and sets the attributes of a file, old or new. */
  static void set(Context context, StagedFile file, NewAttributes values) {
    if (values.equals(NewAttributes.NONE)) {
      return;
    }
    check(context.caller(), file.inode(), values);
    Long size = values.sizeBytes();
    if (size != null) {
      resize(context, file, size);
    }
    Inode inode = context.touch(file);
    setOwner(inode, values);
    Integer mode = values.mode();
    if (mode != null) {
      boolean member = Permissions.actsAsMember(context.caller(), inode.get(Small.GID));
      inode.setMode(mode & Permissions.MODE_MASK & (member ? ~0 : ~Permissions.SET_GID));
    }
    setTime(inode, Field.ACCESSED, values.accessed());
    setTime(inode, Field.MODIFIED, values.modified());
  }

  private static void check(Credentials caller, Inode inode, NewAttributes values) {
    boolean owner = Permissions.actsAsOwner(caller, inode);
    Long size = values.sizeBytes();
    if (size != null) {
      Context.requireRegular(inode);
      require(Permissions.allowsData(caller, inode, Right.WRITE), ACCESS_DENIED);
      require(size >= 0, FileError.INVALID);
      require(size <= FileService.MAX_FILE_BYTES, FileError.FILE_TOO_LARGE);
    }
    Integer uid = values.uid();
    Integer gid = values.gid();
    require(owner || (uid == null && gid == null && values.mode() == null), NOT_OWNER);
    require(uid == null || uid == inode.get(Small.UID) || Permissions.isRoot(caller), NOT_OWNER);
    require(
        gid == null || gid == inode.get(Small.GID) || Permissions.actsAsMember(caller, gid),
        NOT_OWNER);
    checkTime(caller, inode, values.accessed());
    checkTime(caller, inode, values.modified());
  }

  private static void checkTime(Credentials caller, Inode inode, @Nullable Instant time) {
    if (time != null && !Permissions.actsAsOwner(caller, inode)) {
      require(time.equals(NewAttributes.NOW), NOT_OWNER);
      require(Permissions.allows(caller, inode, Right.WRITE), ACCESS_DENIED);
    }
  }

  private static void resize(Context context, StagedFile file, long size) {
    if (size < file.inode().sizeBytes()) {
      context.transaction().markDeletion();
    }
    new Contents(file).resize(size);
    DataOperations.modified(context, file);
  }

  private static void setOwner(Inode inode, NewAttributes values) {
    Integer uid = values.uid();
    Integer gid = values.gid();
    if (uid != null) {
      inode.set(Small.UID, uid);
    }
    if (gid != null) {
      inode.set(Small.GID, gid);
    }
    if ((uid != null || gid != null) && !inode.isDirectory()) {
      Permissions.dropPrivileges(inode);
    }
  }

  private static void setTime(Inode inode, Field field, @Nullable Instant time) {
    if (time != null) {
      inode.set(
          field, time.equals(NewAttributes.NOW) ? inode.get(Field.CHANGED) : Times.toNanos(time));
    }
  }
}
