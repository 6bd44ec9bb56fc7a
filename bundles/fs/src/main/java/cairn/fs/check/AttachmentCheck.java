package cairn.fs.check;

import cairn.api.fs.FileType;
import cairn.fs.format.AclCodec;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Checks what hangs from a file without a name: its ACL, and its directory of named streams. */
record AttachmentCheck(VolumeImage volume, Findings findings) {
  /** Meets a visible inode. */
  void checkFile(Inode inode) {
    long acl = inode.get(Field.ACL);
    if (acl != 0 && !(volume.inode(acl).isAcl() && belongsTo(acl, inode))) {
      report(inode, "inode " + acl + " is not its ACL");
    }
    long streams = inode.get(Field.STREAMS);
    if (streams != 0 && !(volume.inode(streams).isStreamDirectory() && belongsTo(streams, inode))) {
      report(inode, "inode " + streams + " is not its directory of streams");
    }
    if (inode.has(Inode.STREAM_FLAG)) {
      checkStream(inode);
    } else if (streams != 0 && !inode.isDirectory() && inode.type() != FileType.REGULAR) {
      report(inode, "has named streams, but is a " + inode.type());
    }
  }

  /** Meets an inode that holds an ACL. */
  void checkAcl(Inode holder) {
    requireClaimed(holder, Field.ACL);
    if (holder.sizeBytes() < 0 || holder.sizeBytes() > AclCodec.MAX_BYTES) {
      report(holder, "is longer than any ACL");
    } else if (!AclCodec.fits(AclCodec.decode(contents(holder)))) {
      report(holder, "is beyond the limits of an ACL");
    }
  }

  /** A stream or a directory of them. Quotas count both as they count their file. */
  private void checkStream(Inode inode) {
    if (inode.isDirectory()) {
      requireClaimed(inode, Field.STREAMS);
    } else if (inode.type() != FileType.REGULAR || inode.get(Small.LINKS) != 1) {
      report(inode, "is a stream, but no regular file with one name");
    }
    if (inode.get(Field.ACL) != 0 || inode.get(Field.STREAMS) != 0 || !inode.flags().isEmpty()) {
      report(inode, "has an ACL, streams or flags, which only its file can");
    }
    Inode parent = volume.inode(inode.get(Field.PARENT));
    for (Small field : List.of(Small.UID, Small.GID, Small.QTREE)) {
      if (inode.get(field) != parent.get(field)) {
        report(inode, "has another " + field + " than its file");
      }
    }
  }

  private boolean belongsTo(long attachment, Inode file) {
    return volume.inode(attachment).get(Field.PARENT) == file.number();
  }

  private void requireClaimed(Inode attachment, Field field) {
    Inode file = volume.inode(attachment.get(Field.PARENT));
    if (!file.isVisible() || file.get(field) != attachment.number()) {
      report(attachment, "is leaked: inode " + file.number() + " does not lead to it");
    }
  }

  private byte[] contents(Inode holder) {
    byte[] bytes = new byte[(int) holder.sizeBytes()];
    if (holder.has(Inode.INLINE_FLAG)) {
      MemorySegment.ofArray(bytes).copyFrom(holder.body().asSlice(0, bytes.length));
      return bytes;
    }
    MapFile file = volume.file(holder);
    for (int at = 0; at < bytes.length; at += Blocks.BYTES) {
      int length = Math.min(Blocks.BYTES, bytes.length - at);
      System.arraycopy(file.block(at / Blocks.BYTES), 0, bytes, at, length);
    }
    return bytes;
  }

  private void report(Inode inode, String fault) {
    findings.report(() -> volume.describe(inode.number()), fault);
  }
}
