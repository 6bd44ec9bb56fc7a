package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.mirror.stream.BadStreamException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * The fields of the records that frames hold; docs/mirror-stream.md has their order. Whatever is
 * read is checked.
 */
final class Records {
  /** In a frame of names: the directory of the entries that follow. Other tags are file types. */
  static final byte DIRECTORY_TAG = 0;

  /** Among removed names: the file whose named streams the entries that follow are. */
  static final byte STREAMS_TAG = 8;

  /** In a frame of files or of named streams: the one to which the records that follow apply. */
  static final byte FILE_TAG = 0;

  static final byte DATA_TAG = 1;
  static final byte HOLE_TAG = 2;
  static final byte ATTRIBUTES_TAG = 3;
  static final byte SIZE_TAG = 4;

  private static final List<FileType> TYPES =
      List.of(
          FileType.REGULAR,
          FileType.DIRECTORY,
          FileType.SYMBOLIC_LINK,
          FileType.BLOCK_DEVICE,
          FileType.CHARACTER_DEVICE,
          FileType.FIFO,
          FileType.SOCKET);
  private static final List<FileFlag> FLAGS =
      List.of(FileFlag.WRITE_IN_PLACE, FileFlag.RESERVED, FileFlag.LUN);
  private static final Set<FileName> NO_ENTRIES =
      Set.of(FileName.of(""), FileName.of("."), FileName.of(".."), FileName.SNAPSHOTS);
  private static final long SECOND_NANOS = 1_000_000_000;

  private Records() {}

  static void require(boolean condition, String fault) throws BadStreamException {
    if (!condition) {
      throw new BadStreamException("the stream " + fault);
    }
  }

  static void putId(ByteBuffer to, Handle file) {
    to.putLong(file.inode()).putLong(file.generation());
  }

  static FileId id(ByteBuffer from) throws BadStreamException {
    var id = new FileId(from.getLong(), from.getLong());
    require(id.inode() > 0 && id.inode() < FileId.INODE_LIMIT, "has an impossible inode");
    return id;
  }

  static byte tag(FileType type) {
    return (byte) (TYPES.indexOf(type) + 1);
  }

  static FileType type(byte tag) throws BadStreamException {
    require(tag >= 1 && tag <= TYPES.size(), "has an unknown type of file");
    return TYPES.get(tag - 1);
  }

  static void putText(ByteBuffer to, byte[] text) {
    to.putShort((short) text.length).put(text);
  }

  /** A name that leads to an entry of its directory, and nowhere else. */
  static FileName name(ByteBuffer from) throws BadStreamException {
    byte[] bytes = text(from, FileName.MAX_BYTES);
    var name = new FileName(bytes);
    boolean plain = !NO_ENTRIES.contains(name);
    for (byte letter : bytes) {
      plain &= letter != '/' && letter != 0;
    }
    require(plain, "has a name that no file can have");
    return name;
  }

  static boolean isDevice(FileType type) {
    return type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE;
  }

  /** What follows an added name. */
  static NewFile newFile(ByteBuffer from, FileType type) throws BadStreamException {
    return switch (type) {
      case REGULAR -> new NewFile.Regular(false);
      case DIRECTORY -> new NewFile.Directory();
      case SYMBOLIC_LINK -> new NewFile.SymbolicLink(text(from, FileService.MAX_LINK_TARGET_BYTES));
      case BLOCK_DEVICE, CHARACTER_DEVICE -> new NewFile.Special(type, from.getLong());
      case FIFO, SOCKET -> new NewFile.Special(type, 0);
    };
  }

  /** An offset, a length or a size. */
  static long extent(ByteBuffer from) throws BadStreamException {
    long bytes = from.getLong();
    require(bytes >= 0 && bytes <= FileService.MAX_FILE_BYTES, "reaches beyond the largest file");
    return bytes;
  }

  static void putAttributes(ByteBuffer to, Attributes file) {
    int flags = 0;
    for (FileFlag flag : file.flags()) {
      flags |= 1 << FLAGS.indexOf(flag);
    }
    to.put(tag(file.type())).put((byte) flags).putShort((short) file.mode());
    to.putInt(file.links()).putInt(file.uid()).putInt(file.gid()).putInt(file.dosAttributes());
    to.putLong(file.sizeBytes());
    for (Instant time : List.of(file.accessed(), file.modified(), file.changed(), file.created())) {
      to.putLong(time.getEpochSecond() * SECOND_NANOS + time.getNano());
    }
  }

  /** The attributes that a file shall have. Those that the stream does not carry are zero. */
  static Attributes attributes(ByteBuffer from, Handle file) throws BadStreamException {
    FileType type = type(from.get());
    byte bits = from.get();
    Set<FileFlag> flags = EnumSet.allOf(FileFlag.class);
    flags.removeIf(flag -> (bits & 1 << FLAGS.indexOf(flag)) == 0);
    int mode = Short.toUnsignedInt(from.getShort());
    int links = from.getInt();
    int uid = from.getInt();
    int gid = from.getInt();
    int dosAttributes = from.getInt();
    return new Attributes(
        file,
        type,
        mode,
        links,
        uid,
        gid,
        extent(from),
        0,
        0,
        time(from),
        time(from),
        time(from),
        time(from),
        0,
        0,
        flags,
        dosAttributes,
        Set.of());
  }

  private static Instant time(ByteBuffer from) {
    return Instant.ofEpochSecond(0, from.getLong());
  }

  static byte[] text(ByteBuffer from, int maxBytes) throws BadStreamException {
    int length = Short.toUnsignedInt(from.getShort());
    require(length <= maxBytes, "has a name, a link or a SID that is too long");
    byte[] text = new byte[length];
    from.get(text);
    return text;
  }
}
