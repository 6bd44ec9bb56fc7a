package cairn.fs.format;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileType;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * One file's record in the inode file. An instance is changed only by the transaction that copied
 * it, and never after that has been applied.
 *
 * <pre>
 *   0  u8   kind: 0 free, 1 to 7 a file type, 8 metafile, 9 ACL, 255 lost
 *   1  u8   level of the tree
 *   2  u16  mode
 *   4  u32  each of the {@link Small} fields
 *  32  u64  each of the {@link Field} fields
 * 144       spare
 * 256       16 virtual pointers, or the file's data if it is inline
 * </pre>
 */
public final class Inode {
  public static final int BYTES = 512;
  public static final int PER_BLOCK = Blocks.BYTES / BYTES;
  public static final int BODY_OFFSET = 256;
  public static final int BODY_BYTES = BYTES - BODY_OFFSET;

  /** Every byte of an inode whose block was lost. */
  public static final byte LOST = (byte) 0xff;

  /** The data is in the body, and there is no tree. */
  public static final int INLINE_FLAG = 1;

  /** {@link FileFlag#WRITE_IN_PLACE}. */
  public static final int WRITE_IN_PLACE_FLAG = 2;

  /** {@link Field#VERIFIER} holds that of an exclusive create. */
  public static final int EXCLUSIVE_FLAG = 4;

  /** {@link FileFlag#RESERVED}. */
  public static final int RESERVED_FLAG = 8;

  /** {@link FileFlag#LUN}. */
  public static final int LUN_FLAG = 16;

  /** A named stream, or a directory of them, whose parent is their file. */
  public static final int STREAM_FLAG = 32;

  /** The 32-bit fields, in their order on disk. */
  public enum Small {
    FLAGS,
    LINKS,
    UID,
    GID,
    DOS_ATTRIBUTES,
    QTREE
  }

  /** The 64-bit fields, in their order on disk. Times are signed nanoseconds since 1970. */
  public enum Field {
    GENERATION,
    CHANGE,
    SIZE_BYTES,
    BLOCKS,
    DEVICE,
    ACCESSED,
    MODIFIED,
    CHANGED,
    CREATED,
    /** With the next, the primary name: a directory, and the entry's place in it. */
    PARENT,
    COOKIE,
    VERIFIER,
    /** The inode of its ACL; 0 for none. */
    ACL,
    /** The directory of its named streams; 0 for none. */
    STREAMS
  }

  private static final int KIND_OFFSET = 0;
  private static final int LEVEL_OFFSET = 1;
  private static final int MODE_OFFSET = 2;
  private static final int SMALL_OFFSET = 4;
  private static final int FIELD_OFFSET = 32;
  private static final int METAFILE = 8;
  private static final int ACL = 9;

  private static final List<FileType> TYPES =
      List.of(
          FileType.REGULAR,
          FileType.DIRECTORY,
          FileType.SYMBOLIC_LINK,
          FileType.BLOCK_DEVICE,
          FileType.CHARACTER_DEVICE,
          FileType.FIFO,
          FileType.SOCKET);

  private final long number;
  private final byte[] bytes;

  /** Takes the array over. */
  public Inode(long number, byte[] bytes) {
    this.number = number;
    this.bytes = bytes;
  }

  public static Inode free(long number) {
    return new Inode(number, new byte[BYTES]);
  }

  public static Inode metafile(long number) {
    Inode inode = free(number);
    inode.bytes[KIND_OFFSET] = METAFILE;
    return inode;
  }

  /** An empty inode for the ACL of a file, which is its parent. */
  public static Inode acl(long number, long file) {
    Inode inode = free(number);
    inode.bytes[KIND_OFFSET] = ACL;
    inode.setFlag(INLINE_FLAG, true);
    inode.set(Field.PARENT, file);
    return inode;
  }

  public static Inode of(long number, FileType type) {
    Inode inode = free(number);
    inode.bytes[KIND_OFFSET] = code(type);
    return inode;
  }

  /** The number that stands for a type, here and in directories. */
  public static byte code(FileType type) {
    return (byte) (TYPES.indexOf(type) + 1);
  }

  public static FileType type(byte code) {
    return TYPES.get(code - 1);
  }

  /** The blocks, indirect ones included, of a file of this size that has no hole. */
  public static long blocksWithoutHoles(long sizeBytes) {
    long row = Blocks.covering(sizeBytes);
    long total = row;
    while (row > BODY_BYTES / Pointer.BYTES) {
      row = Math.ceilDiv(row, Pointer.PER_BLOCK);
      total += row;
    }
    return total;
  }

  public Inode copy() {
    return new Inode(number, bytes.clone());
  }

  public long number() {
    return number;
  }

  /** The whole record; not a copy. */
  public MemorySegment bytes() {
    return MemorySegment.ofArray(bytes);
  }

  /** The inline data, with zeros after the end of the file; not a copy. */
  public MemorySegment body() {
    return bytes().asSlice(BODY_OFFSET);
  }

  public boolean isFree() {
    return bytes[KIND_OFFSET] == 0;
  }

  public boolean isAcl() {
    return bytes[KIND_OFFSET] == ACL;
  }

  /** Whether it holds the named streams of its parent. */
  public boolean isStreamDirectory() {
    return isVisible() && isDirectory() && has(STREAM_FLAG);
  }

  public boolean isLost() {
    return bytes[KIND_OFFSET] == LOST;
  }

  /** Whether it is a file that clients can see. Only such a one has a {@link #type()}. */
  public boolean isVisible() {
    return bytes[KIND_OFFSET] > 0 && bytes[KIND_OFFSET] < METAFILE;
  }

  public FileType type() {
    return type(bytes[KIND_OFFSET]);
  }

  public boolean isDirectory() {
    return type() == FileType.DIRECTORY;
  }

  public int mode() {
    return Blocks.u16(bytes, MODE_OFFSET);
  }

  public void setMode(int mode) {
    Blocks.putU16(bytes, MODE_OFFSET, mode);
  }

  public int get(Small field) {
    return Blocks.u32(bytes, SMALL_OFFSET + field.ordinal() * Integer.BYTES);
  }

  public void set(Small field, int value) {
    Blocks.putU32(bytes, SMALL_OFFSET + field.ordinal() * Integer.BYTES, value);
  }

  public long get(Field field) {
    return Blocks.u64(bytes, FIELD_OFFSET + field.ordinal() * Long.BYTES);
  }

  public void set(Field field, long value) {
    Blocks.putU64(bytes, FIELD_OFFSET + field.ordinal() * Long.BYTES, value);
  }

  public long sizeBytes() {
    return get(Field.SIZE_BYTES);
  }

  public boolean has(int flag) {
    return (get(Small.FLAGS) & flag) != 0;
  }

  /** The flags that administrators see. */
  public Set<FileFlag> flags() {
    if (!has(WRITE_IN_PLACE_FLAG | RESERVED_FLAG | LUN_FLAG)) {
      return Set.of();
    }
    Set<FileFlag> flags = EnumSet.allOf(FileFlag.class);
    flags.removeIf(flag -> !has(bit(flag)));
    return Collections.unmodifiableSet(flags);
  }

  public static int bit(FileFlag flag) {
    return switch (flag) {
      case WRITE_IN_PLACE -> WRITE_IN_PLACE_FLAG;
      case RESERVED -> RESERVED_FLAG;
      case LUN -> LUN_FLAG;
    };
  }

  public void setFlag(int flag, boolean value) {
    set(Small.FLAGS, value ? get(Small.FLAGS) | flag : get(Small.FLAGS) & ~flag);
  }

  /**
   * The file's tree. Only an inode that comes from the inode file has one: a changed inode gets its
   * tree in the next consistency point.
   */
  public TreeRoot tree() {
    byte[] pointers = new byte[BODY_BYTES];
    if (isLost()) {
      for (int index = 0; index < BODY_BYTES / Pointer.BYTES; index++) {
        Pointer.DAMAGED.write(MemorySegment.ofArray(pointers), index);
      }
      return new TreeRoot(TreeRoot.MAX_LEVEL, pointers);
    }
    if (has(INLINE_FLAG)) {
      return new TreeRoot(0, pointers);
    }
    return new TreeRoot(bytes[LEVEL_OFFSET], Arrays.copyOfRange(bytes, BODY_OFFSET, BYTES));
  }

  /** A copy that is fit for the inode file. */
  public Inode withTree(TreeRoot tree) {
    Inode stored = copy();
    if (isFree() || has(INLINE_FLAG)) {
      if (tree.blocks() != 0) {
        throw new IllegalStateException("inode " + number + " has no place for its blocks");
      }
    } else {
      stored.body().copyFrom(tree.pointers());
    }
    stored.bytes[LEVEL_OFFSET] = (byte) tree.level();
    stored.set(Field.BLOCKS, tree.blocks());
    return stored;
  }
}
