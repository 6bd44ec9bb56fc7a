package cairn.fs.operation;

import cairn.api.fs.Acl;
import cairn.api.fs.FileError;
import cairn.fs.format.AclCodec;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.volume.StagedFile;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Keeps a file's ACL, in an inode of its own that goes when the file does. */
final class Acls {
  private Acls() {}

  /** As it was before this transaction, or as this transaction has set it. */
  static @Nullable Acl of(Context context, Inode file) {
    long number = file.get(Field.ACL);
    if (number == 0) {
      return null;
    }
    StagedFile holder = context.file(number);
    byte[] bytes = new byte[(int) holder.inode().sizeBytes()];
    byte[] staged = holder.stagedContents();
    if (staged == null) {
      new Contents(holder).read(0, MemorySegment.ofArray(bytes));
      context.transaction().view().requireDeferred();
    }
    return AclCodec.decode(staged == null ? bytes : staged);
  }

  /** Gives a file an ACL, and the mode that sums it up; or takes its ACL away. */
  static void set(Context context, StagedFile file, Acl acl) {
    boolean absent = acl.equals(Acl.ABSENT);
    Context.require(absent || AclCodec.fits(acl), FileError.INVALID);
    long number = absent ? 0 : InodeMap.allocate(context.transaction());
    forget(context, file.inode());
    Inode inode = file.edit();
    inode.set(Field.ACL, number);
    if (!absent) {
      StagedFile holder = context.file(number);
      holder.create(Inode.acl(number, inode.number()));
      byte[] bytes = AclCodec.encode(acl);
      new Contents(holder).write(0, MemorySegment.ofArray(bytes));
      holder.keepContents(bytes);
      summarize(inode, acl);
    }
  }

  static void summarize(Inode inode, Acl acl) {
    inode.setMode((inode.mode() & ~Permissions.ACCESS_BITS) | AclRules.summary(acl, inode));
  }

  /** Frees the ACL of a file that is being freed, or given another. A lost one stays taken. */
  static void forget(Context context, Inode file) {
    long number = file.get(Field.ACL);
    if (number != 0 && !context.isLost(number)) {
      InodeMap.free(context.transaction(), context.file(number).inode());
    }
  }
}
