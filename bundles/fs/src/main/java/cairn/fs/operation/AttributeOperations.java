package cairn.fs.operation;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.NOT_OWNER;
import static cairn.fs.operation.Context.require;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.format.DamagedException;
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

  static Attributes get(Context context, FileRequest.GetAttributes request) {
    return context.attributes(seen(context, request.handle()));
  }

  static Reply.Granted access(Context context, FileRequest.Access request) {
    Inode inode = seen(context, request.handle());
    Set<Right> rights = EnumSet.noneOf(Right.class);
    for (Right right : request.wanted()) {
      boolean frozen = right == Right.WRITE && !Fences.isOpen(context.transaction().view(), inode);
      if (!frozen && context.rights().allows(inode, right)) {
        rights.add(right);
      }
    }
    return new Reply.Granted(context.attributes(inode), rights);
  }

  static Reply.Rights rights(Context context, FileRequest.GetRights request) {
    Inode inode = context.file(request.handle()).inode();
    return new Reply.Rights(
        context.attributes(inode),
        context.rights().all(inode, request.ordinary(), request.directory()),
        Fences.isOpen(context.transaction().view(), Streams.fileOf(context, inode)));
  }

  static Reply.Security acl(Context context, FileRequest.GetAcl request) {
    Inode inode = context.file(request.handle()).inode();
    Inode file = Streams.fileOf(context, inode);
    require(
        file.get(Field.ACL) == 0 || context.rights().allowsAsOwner(inode, AccessMask.READ_ACL),
        ACCESS_DENIED);
    return new Reply.Security(context.attributes(inode), Acls.of(context, file));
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
    check(context, file.inode(), values);
    Long size = values.sizeBytes();
    if (size != null) {
      resize(context, file, size);
    }
    if (!values.withoutSize().equals(NewAttributes.NONE)) {
      setOthers(context, context.file(Streams.fileOf(context, file.inode()).number()), values);
    }
  }

  private static Inode seen(Context context, Handle handle) {
    Inode inode = context.file(handle).inode();
    context.use(inode, AccessArbiter.Kind.STAT);
    return inode;
  }

  private static void setOthers(Context context, StagedFile file, NewAttributes values) {
    if (!file.original().isFree()) {
      context.use(file.inode(), AccessArbiter.Kind.SET_ATTRIBUTES);
    }
    Inode inode = context.touch(file);
    setOwner(inode, values);
    if (values.uid() != null || values.gid() != null) {
      Streams.followOwner(context, inode);
    }
    setPermissions(context, file, values);
    Integer dosAttributes = values.dosAttributes();
    if (dosAttributes != null) {
      inode.set(Small.DOS_ATTRIBUTES, dosAttributes);
    }
    setTime(inode, Field.ACCESSED, values.accessed());
    setTime(inode, Field.MODIFIED, values.modified());
    setTime(inode, Field.CREATED, values.created());
    setTime(inode, Field.CHANGED, values.changed());
  }

  /** The last word counts: other permission bits are laid over an ACL, and an ACL sets them. */
  private static void setPermissions(Context context, StagedFile file, NewAttributes values) {
    Inode inode = file.edit();
    Integer mode = values.mode();
    Acl acl = values.acl();
    if (mode != null) {
      if (acl == null && ((mode ^ inode.mode()) & Permissions.ACCESS_BITS) != 0) {
        acl = beneath(context, inode, mode);
      }
      boolean member = Permissions.actsAsMember(context.caller(), inode.get(Small.GID));
      inode.setMode(mode & Permissions.MODE_MASK & (member ? ~0 : ~Permissions.SET_GID));
    }
    if (acl != null) {
      Acls.set(context, file, acl);
    } else if (values.uid() != null || values.gid() != null) {
      Acl kept = Acls.of(context, inode);
      if (kept != null) {
        Acls.summarize(inode, kept);
      }
    }
  }

  /** A mirror sends the ACL that is to be, and a lost one must not stand in the way of a chmod. */
  private static Acl beneath(Context context, Inode file, int mode) {
    try {
      Acl old = context.role() == Role.MIRROR ? null : Acls.of(context, file);
      return old == null ? Acl.ABSENT : ModeRules.overlay(old, file, mode);
    } catch (DamagedException _) {
      return Acl.ABSENT;
    }
  }

  private static void check(Context context, Inode inode, NewAttributes values) {
    Rights rights = context.rights();
    Long size = values.sizeBytes();
    if (size != null) {
      Context.requireRegular(inode);
      require(rights.allowsData(inode, Right.WRITE), ACCESS_DENIED);
      require(size >= 0, FileError.INVALID);
      require(size <= FileService.MAX_FILE_BYTES, FileError.FILE_TOO_LARGE);
    }
    checkOwner(context, inode, values);
    boolean permissions = values.mode() != null || values.acl() != null;
    require(!permissions || rights.allowsAsOwner(inode, AccessMask.WRITE_ACL), NOT_OWNER);
    checkTime(rights, inode, values.accessed());
    checkTime(rights, inode, values.modified());
    checkTime(rights, inode, values.created());
    checkTime(rights, inode, values.dosAttributes() == null ? null : NewAttributes.NOW);
    require(
        values.changed() == null || rights.isGranted(inode, AccessMask.WRITE_ATTRIBUTES),
        NOT_OWNER);
  }

  /** Only root gives a file away. Whoever an ACL allows may take it. */
  private static void checkOwner(Context context, Inode inode, NewAttributes values) {
    Credentials caller = context.caller();
    Inode file = Streams.fileOf(context, inode);
    Integer uid = values.uid();
    Integer gid = values.gid();
    require(
        (uid == null && gid == null)
            || context.rights().allowsAsOwner(inode, AccessMask.WRITE_OWNER),
        NOT_OWNER);
    require(
        uid == null
            || uid == file.get(Small.UID)
            || uid == caller.uid()
            || Permissions.isRoot(caller),
        NOT_OWNER);
    require(
        gid == null || gid == file.get(Small.GID) || Permissions.actsAsMember(caller, gid),
        NOT_OWNER);
  }

  private static void checkTime(Rights rights, Inode inode, @Nullable Instant time) {
    if (time != null && !rights.allowsAsOwner(inode, AccessMask.WRITE_ATTRIBUTES)) {
      require(time.equals(NewAttributes.NOW), NOT_OWNER);
      require(rights.allows(inode, Right.WRITE), ACCESS_DENIED);
    }
  }

  private static void resize(Context context, StagedFile file, long size) {
    long old = file.inode().sizeBytes();
    if (size < old) {
      context.transaction().markDeletion();
    }
    context.use(file.inode(), AccessArbiter.Kind.RESIZE, Math.min(old, size), Math.abs(old - size));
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
