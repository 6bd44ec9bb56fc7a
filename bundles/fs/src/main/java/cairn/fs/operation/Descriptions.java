package cairn.fs.operation;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.layer.StoredVolume;

/** An inode as clients see it. */
public final class Descriptions {
  private Descriptions() {}

  public static Attributes of(StoredVolume volume, long snapshotId, Inode inode) {
    long lowestChange = snapshotId == 0 ? volume.record().history().restoreStamp() : 0;
    return new Attributes(
        new Handle(volume.label().id(), snapshotId, inode.number(), inode.get(Field.GENERATION)),
        inode.type(),
        inode.mode(),
        inode.get(Small.LINKS),
        inode.get(Small.UID),
        inode.get(Small.GID),
        inode.sizeBytes(),
        usedBytes(inode),
        inode.get(Field.DEVICE),
        Times.toInstant(inode.get(Field.ACCESSED)),
        Times.toInstant(inode.get(Field.MODIFIED)),
        Times.toInstant(inode.get(Field.CHANGED)),
        Times.toInstant(inode.get(Field.CREATED)),
        Math.max(lowestChange, inode.get(Field.CHANGE)),
        inode.get(Small.QTREE),
        inode.flags());
  }

  /** Inline data counts as its inode, or programs that look for sparse files would skip it. */
  private static long usedBytes(Inode inode) {
    boolean inline = inode.has(Inode.INLINE_FLAG) && inode.sizeBytes() > 0;
    return inline ? Inode.BYTES : inode.get(Field.BLOCKS) * Blocks.BYTES;
  }
}
