package cairn.nfs.v3;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.nfs.common.TypeCodes;
import cairn.nfs.rpc.XdrWriter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Attributes in replies (RFC 1813 sections 2.5 and 2.6). */
final class Fattr {
  /** The length of a {@code post_op_attr} that has attributes. */
  static final int POST_OP_BYTES = 88;

  private static final long MAX_SECONDS = 0xffff_ffffL;

  /** Odd, so that each snapshot of a volume gets a file system id of its own. */
  private static final long SNAPSHOT_SPREAD = 0x9e37_79b9_7f4a_7c15L;

  private Fattr() {}

  /** {@code fattr3}. */
  static void write(XdrWriter out, Attributes file) {
    Handle handle = file.handle();
    out.writeInt(TypeCodes.of(file.type())).writeInt(file.mode()).writeInt(file.links());
    out.writeInt(file.uid()).writeInt(file.gid());
    out.writeLong(file.sizeBytes()).writeLong(file.usedBytes()).writeLong(file.device());
    out.writeLong(handle.volumeId() + handle.snapshotId() * SNAPSHOT_SPREAD);
    out.writeLong(Handle.fileId(handle.snapshotId(), handle.inode()));
    writeTime(out, file.accessed());
    writeTime(out, file.modified());
    writeTime(out, file.changed());
  }

  /** {@code post_op_attr}. */
  static void writePostOp(XdrWriter out, @Nullable Attributes file) {
    out.writeBoolean(file != null);
    if (file != null) {
      write(out, file);
    }
  }

  /** {@code wcc_data}: a client whose cache matches the first part knows of every change. */
  static void writeChange(XdrWriter out, Reply.Change change) {
    Attributes before = change.before();
    out.writeBoolean(true).writeLong(before.sizeBytes());
    writeTime(out, before.modified());
    writeTime(out, before.changed());
    writePostOp(out, change.after());
  }

  /** {@code nfstime3}, which runs from 1970 to 2106. */
  private static void writeTime(XdrWriter out, Instant time) {
    long seconds = Math.clamp(time.getEpochSecond(), 0, MAX_SECONDS);
    out.writeLong(seconds << Integer.SIZE | time.getNano());
  }
}
