package cairn.smb.query;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.name.Utf16;
import cairn.smb.open.FileFacts;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** The information classes of a directory's entries. */
enum EntryFormat {
  DIRECTORY(1, 64),
  FULL(2, 68),
  BOTH(3, 94),
  NAMES(12, 12),
  ID_BOTH(37, 104),
  ID_FULL(38, 80),
  ID_EXTENDED(60, 88);

  /** Its length, a spare byte, and twelve characters. No file has a short name. */
  private static final int SHORT_NAME_BYTES = 26;

  private static final int TIMES_AND_SIZES_BYTES = 48;

  private final int code;
  private final int fixedBytes;

  EntryFormat(int code, int fixedBytes) {
    this.code = code;
    this.fixedBytes = fixedBytes;
  }

  static EntryFormat of(int code) {
    return Arrays.stream(values())
        .filter(format -> format.code == code)
        .findAny()
        .orElseThrow(() -> new SmbException(NtStatus.INVALID_INFO_CLASS));
  }

  int fixedBytes() {
    return fixedBytes;
  }

  boolean hasExtendedSize() {
    return this != DIRECTORY && this != NAMES;
  }

  /**
   * Writes an entry.
   *
   * @param extendedBytes the size of the file's extended attributes
   */
  void write(ByteBuf out, Reply.Entry entry, String name, int extendedBytes) {
    out.writeLongLE(0);
    if (this != NAMES) {
      writeAttributes(out, entry);
    }
    out.writeIntLE(Utf16.lengthBytes(name));
    int tag = FileFacts.reparseTag(entry.type());
    if (hasExtendedSize()) {
      out.writeIntLE(tag == 0 || this == ID_EXTENDED ? extendedBytes : tag);
    }
    long id = Handle.fileId(entry.snapshotId(), entry.inode());
    switch (this) {
      case BOTH -> out.writeZero(SHORT_NAME_BYTES);
      case ID_BOTH -> out.writeZero(SHORT_NAME_BYTES + Short.BYTES).writeLongLE(id);
      case ID_FULL -> out.writeIntLE(0).writeLongLE(id);
      case ID_EXTENDED -> out.writeIntLE(tag).writeLongLE(id).writeLongLE(0);
      case DIRECTORY, FULL, NAMES -> {}
    }
    Utf16.write(out, name);
  }

  private static void writeAttributes(ByteBuf out, Reply.Entry entry) {
    Attributes file = entry.attributes();
    if (file == null) {
      out.writeZero(TIMES_AND_SIZES_BYTES).writeIntLE(FileFacts.attributes(entry.type()));
    } else {
      FileFacts.writeTimes(out, file)
          .writeLongLE(FileFacts.sizeBytes(file))
          .writeLongLE(FileFacts.allocatedBytes(file))
          .writeIntLE(FileFacts.attributes(file));
    }
  }
}
