package cairn.smb.open;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.smb.wire.FileTime;
import io.netty.buffer.ByteBuf;

/** A file's attributes as SMB states them. The attribute bits are those of MS-FSCC 2.6. */
public final class FileFacts {
  public static final int READ_ONLY = 0x1;
  public static final int HIDDEN = 0x2;
  public static final int SYSTEM = 0x4;
  public static final int DIRECTORY = 0x10;
  public static final int TEMPORARY = 0x100;
  public static final int SPARSE = 0x200;

  /** The unit of allocation. */
  public static final int CLUSTER_BYTES = 4096;

  private static final int NORMAL = 0x80;
  private static final int REPARSE_POINT = 0x400;
  private static final int OFFLINE = 0x1000;
  private static final int NOT_INDEXED = 0x2000;

  /** The attributes that a client sets as it likes. */
  public static final int SETTABLE =
      READ_ONLY | HIDDEN | SYSTEM | Attributes.ARCHIVE | TEMPORARY | OFFLINE | NOT_INDEXED;

  private FileFacts() {}

  public static int attributes(Attributes file) {
    int bits = file.dosAttributes() | attributes(file.type());
    return bits == 0 ? NORMAL : bits;
  }

  /** Those that follow from a file's type. */
  public static int attributes(FileType type) {
    return switch (type) {
      case REGULAR -> 0;
      case DIRECTORY -> DIRECTORY;
      case SYMBOLIC_LINK -> REPARSE_POINT;
      case BLOCK_DEVICE, CHARACTER_DEVICE, FIFO, SOCKET -> SYSTEM;
    };
  }

  public static boolean has(Attributes file, int anyAttribute) {
    return (file.dosAttributes() & anyAttribute) != 0;
  }

  public static int reparseTag(FileType type) {
    return type == FileType.SYMBOLIC_LINK ? SymbolicLinks.TAG : 0;
  }

  public static long sizeBytes(Attributes file) {
    return file.type() == FileType.REGULAR ? file.sizeBytes() : 0;
  }

  /** Clients expect holes only in a file that is marked sparse. */
  public static long allocatedBytes(Attributes file) {
    long size = sizeBytes(file);
    return wholeClusters(has(file, SPARSE) ? Math.min(size, file.usedBytes()) : size);
  }

  public static long wholeClusters(long bytes) {
    return Math.ceilDiv(bytes, CLUSTER_BYTES) * CLUSTER_BYTES;
  }

  public static long fileId(Handle file) {
    return Handle.fileId(file.snapshotId(), file.inode());
  }

  /** The times of creation, access, writing and change, in that order. */
  public static ByteBuf writeTimes(ByteBuf out, Attributes file) {
    return out.writeLongLE(FileTime.of(file.created()))
        .writeLongLE(FileTime.of(file.accessed()))
        .writeLongLE(FileTime.of(file.modified()))
        .writeLongLE(FileTime.of(file.changed()));
  }

  /** The times, sizes and attributes, as CREATE, CLOSE and FileNetworkOpenInformation have them. */
  public static ByteBuf writeSummary(ByteBuf out, Open open, Attributes file) {
    return writeTimes(out, file)
        .writeLongLE(open.allocatedBytes(file))
        .writeLongLE(sizeBytes(file))
        .writeIntLE(attributes(file));
  }
}
