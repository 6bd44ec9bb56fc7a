package cairn.smb.query;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.name.Utf16;
import cairn.smb.open.FileFacts;
import cairn.smb.wire.FileTime;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The information classes of a file system: MS-FSCC 2.5. */
final class VolumeInformation {
  private static final int VOLUME = 1;
  private static final int SIZE = 3;
  private static final int DEVICE = 4;
  private static final int ATTRIBUTE = 5;
  private static final int CONTROL = 6;
  private static final int FULL_SIZE = 7;
  private static final int OBJECT_ID = 8;
  private static final int SECTOR_SIZE = 11;

  /** The least room that each class needs. */
  private static final Map<Integer, Integer> MIN_BYTES =
      Map.of(
          VOLUME,
          24,
          SIZE,
          24,
          DEVICE,
          8,
          ATTRIBUTE,
          16,
          CONTROL,
          48,
          FULL_SIZE,
          32,
          OBJECT_ID,
          64,
          SECTOR_SIZE,
          28);

  /** Programs look for this name before they use ACLs and streams. */
  private static final String FILE_SYSTEM = "NTFS";

  private static final int CASE_SENSITIVE_SEARCH = 0x1;
  private static final int CASE_PRESERVED = 0x2;
  private static final int UNICODE = 0x4;
  private static final int ACLS = 0x8;
  private static final int SPARSE_FILES = 0x40;
  private static final int REPARSE_POINTS = 0x80;
  private static final int NAMED_STREAMS = 0x4_0000;
  private static final int HARD_LINKS = 0x40_0000;
  private static final int EXTENDED_ATTRIBUTES = 0x80_0000;
  private static final int BLOCK_SHARING = 0x800_0000;
  private static final int FEATURES =
      CASE_SENSITIVE_SEARCH
          | CASE_PRESERVED
          | UNICODE
          | ACLS
          | SPARSE_FILES
          | REPARSE_POINTS
          | NAMED_STREAMS
          | HARD_LINKS
          | EXTENDED_ATTRIBUTES
          | BLOCK_SHARING;

  private static final int DISK = 0x7;
  private static final int MOUNTED = 0x20;
  private static final int SECTOR_BYTES = 512;
  private static final int ALIGNED = 0x3;
  private static final long NO_LIMIT = -1;

  private VolumeInformation() {}

  static CompletableFuture<?> write(Query query, int code) {
    require(MIN_BYTES.containsKey(code), NtStatus.INVALID_INFO_CLASS);
    query.requireRoom(MIN_BYTES.getOrDefault(code, 0));
    Handle about = code == VOLUME ? query.open().shareTop() : query.open().base();
    return query
        .client()
        .onlooker()
        .ask(new FileRequest.GetSpace(about))
        .thenAccept(space -> write(query, code, space));
  }

  private static void write(Query query, int code, Reply.Space space) {
    ByteBuf out = query.out();
    long volumeId = query.open().file().volumeId();
    switch (code) {
      case VOLUME -> {
        String label = query.request().tree().shareName();
        out.writeLongLE(FileTime.of(space.attributes().created()));
        out.writeIntLE(Long.hashCode(volumeId)).writeIntLE(Utf16.lengthBytes(label));
        Utf16.write(out.writeShortLE(0), label);
      }
      case DEVICE -> out.writeIntLE(DISK).writeIntLE(MOUNTED);
      case ATTRIBUTE -> {
        out.writeIntLE(FEATURES).writeIntLE(FileName.MAX_CHARACTERS);
        query.writeName(FILE_SYSTEM);
      }
      case CONTROL -> out.writeZero(24).writeLongLE(NO_LIMIT).writeLongLE(NO_LIMIT).writeZero(8);
      case OBJECT_ID -> out.writeLongLE(volumeId).writeZero(56);
      case SECTOR_SIZE -> {
        out.writeIntLE(SECTOR_BYTES).writeIntLE(FileFacts.CLUSTER_BYTES);
        out.writeIntLE(FileFacts.CLUSTER_BYTES).writeIntLE(FileFacts.CLUSTER_BYTES);
        out.writeIntLE(ALIGNED).writeZero(8);
      }
      default -> size(out, space, code == FULL_SIZE);
    }
  }

  private static void size(ByteBuf out, Reply.Space space, boolean full) {
    long available = space.availableBytes() / FileFacts.CLUSTER_BYTES;
    out.writeLongLE(space.totalBytes() / FileFacts.CLUSTER_BYTES).writeLongLE(available);
    if (full) {
      out.writeLongLE(available);
    }
    out.writeIntLE(FileFacts.CLUSTER_BYTES / SECTOR_BYTES).writeIntLE(SECTOR_BYTES);
  }
}
