package cairn.fs.operation;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.api.fs.Trait;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.layer.StoredVolume;
import java.util.Set;

/** An inode as clients see it. */
public final class Descriptions {
  private Descriptions() {}

  public static Attributes of(StoredVolume volume, long snapshotId, Inode inode) {
    return of(volume, snapshotId, inode, inode);
  }

  /** A named stream has much from its file. Any other inode is its own file. */
  static Attributes of(StoredVolume volume, long snapshotId, Inode inode, Inode file) {
    long lowestChange = snapshotId == 0 ? volume.record().history().restoreStamp() : 0;
    return new Attributes(
        new Handle(volume.label().id(), snapshotId, inode.number(), inode.get(Field.GENERATION)),
        inode.type(),
        file.mode(),
        inode.get(Small.LINKS),
        file.get(Small.UID),
        file.get(Small.GID),
        inode.sizeBytes(),
        usedBytes(inode),
        inode.get(Field.DEVICE),
        Times.toInstant(file.get(Field.ACCESSED)),
        Times.toInstant(file.get(Field.MODIFIED)),
        Times.toInstant(file.get(Field.CHANGED)),
        Times.toInstant(file.get(Field.CREATED)),
        Math.max(lowestChange, inode.get(Field.CHANGE)),
        inode.get(Small.QTREE),
        inode.flags(),
        file.get(Small.DOS_ATTRIBUTES),
        traits(inode));
  }

  private static Set<Trait> traits(Inode inode) {
    if (inode.has(Inode.STREAM_FLAG)) {
      return Set.of(Trait.STREAM);
    }
    if (inode.get(Field.STREAMS) == 0) {
      return inode.get(Field.ACL) == 0 ? Set.of() : Set.of(Trait.HAS_ACL);
    }
    return inode.get(Field.ACL) == 0
        ? Set.of(Trait.HAS_STREAMS)
        : Set.of(Trait.HAS_STREAMS, Trait.HAS_ACL);
  }

  /** Inline data counts as its inode, or programs that look for sparse files would skip it. */
  private static long usedBytes(Inode inode) {
    boolean inline = inode.has(Inode.INLINE_FLAG) && inode.sizeBytes() > 0;
    return inline ? Inode.BYTES : inode.get(Field.BLOCKS) * Blocks.BYTES;
  }
}
