package cairn.fs.directory;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A directory block that holds names. Records follow the header, with no gap, to the block's end.
 *
 * <pre>
 * header                                  record
 *  0  u8   kind: 2                         0  u64  inode; 0 for free room
 *  1  u8   1 if on the list of blocks      8  u16  length of the record, a multiple of 8
 *          that may have room             10  u16  length of the name
 *  8  u64  each {@link Header} field      12  u8   type
 *                                         16       the name
 * </pre>
 */
public final class EntryBlock {
  public static final byte KIND = 2;

  /** The header's numbers, in their order on disk. All but the first are used in block 0 alone. */
  public enum Header {
    /** One more than the fbn of the next block on the list; 0 at its end. */
    NEXT_WITH_ROOM,
    /** One more than the fbn of the first block on the list; 0 if it is empty. */
    FIRST_WITH_ROOM,
    ENTRIES,
    /** The fbn of the index's root; 0 if there is none. */
    INDEX_ROOT
  }

  private static final int LISTED_OFFSET = 1;
  private static final int FIRST_RECORD = 48;
  private static final int LENGTH = 8;
  private static final int NAME_LENGTH = 10;
  private static final int TYPE = 12;
  private static final int NAME = 16;

  private final long fbn;
  private final byte[] block;

  public EntryBlock(long fbn, byte[] block) {
    this.fbn = fbn;
    this.block = block;
  }

  /** Turns zeros into an empty block. */
  void format() {
    block[0] = KIND;
    Blocks.putU16(block, FIRST_RECORD + LENGTH, Blocks.BYTES - FIRST_RECORD);
  }

  /** Whether the block is of this kind, and not a node of the index. */
  public boolean holdsEntries() {
    return block[0] == KIND;
  }

  public long get(Header field) {
    return Blocks.u64(block, (1 + field.ordinal()) * Long.BYTES);
  }

  void set(Header field, long value) {
    Blocks.putU64(block, (1 + field.ordinal()) * Long.BYTES, value);
  }

  public boolean isListed() {
    return block[LISTED_OFFSET] == 1;
  }

  void setListed(boolean listed) {
    block[LISTED_OFFSET] = (byte) (listed ? 1 : 0);
  }

  /** The entries, in the order of their cookies. */
  public List<DirectoryEntry> entries() {
    List<DirectoryEntry> entries = new ArrayList<>();
    for (int at = FIRST_RECORD; at < Blocks.BYTES; at = next(at)) {
      if (!isFree(at)) {
        entries.add(entryAt(at));
      }
    }
    return entries;
  }

  /** The entry at an offset that the index, an inode or an alternate name has for one. */
  DirectoryEntry entryAt(int at) {
    byte[] name = Arrays.copyOfRange(block, at + NAME, nameEnd(at));
    return new DirectoryEntry(
        new FileName(name),
        Blocks.u64(block, at),
        Inode.type(block[at + TYPE]),
        fbn * Blocks.BYTES + at);
  }

  @Nullable DirectoryEntry find(byte[] name) {
    for (int at = FIRST_RECORD; at < Blocks.BYTES; at = next(at)) {
      if (!isFree(at) && Arrays.equals(block, at + NAME, nameEnd(at), name, 0, name.length)) {
        return entryAt(at);
      }
    }
    return null;
  }

  /** Where a name of this length fits, or 0. */
  int findRoom(int nameBytes) {
    for (int at = FIRST_RECORD; at < Blocks.BYTES; at = next(at)) {
      if (isFree(at) && next(at) - at >= recordBytes(nameBytes)) {
        return at;
      }
    }
    return 0;
  }

  void add(int at, byte[] name, long inode, FileType type) {
    int end = at + recordBytes(name.length);
    if (next(at) - end >= recordBytes(1)) {
      Blocks.putU16(block, end + LENGTH, next(at) - end);
      Blocks.putU16(block, at + LENGTH, end - at);
    }
    Blocks.putU16(block, at + NAME_LENGTH, name.length);
    System.arraycopy(name, 0, block, at + NAME, name.length);
    point(at, inode, type);
  }

  void point(int at, long inode, FileType type) {
    Blocks.putU64(block, at, inode);
    block[at + TYPE] = Inode.code(type);
  }

  /** Frees a record, and joins it with free neighbours. Free room is zeros but for its length. */
  void remove(int at) {
    int start = at;
    for (int before = FIRST_RECORD; before < at; before = next(before)) {
      start = isFree(before) ? before : at;
    }
    int end = next(at) < Blocks.BYTES && isFree(next(at)) ? next(next(at)) : next(at);
    Arrays.fill(block, start, end, (byte) 0);
    Blocks.putU16(block, start + LENGTH, end - start);
  }

  private static int recordBytes(int nameBytes) {
    return NAME + Math.ceilDiv(nameBytes, Long.BYTES) * Long.BYTES;
  }

  private boolean isFree(int at) {
    return Blocks.u64(block, at) == 0;
  }

  private int nameEnd(int at) {
    return at + NAME + Blocks.u16(block, at + NAME_LENGTH);
  }

  private int next(int at) {
    int length = Blocks.u16(block, at + LENGTH);
    if (length < NAME) {
      throw new IllegalStateException("directory block " + fbn + " has a bad record at " + at);
    }
    return at + length;
  }
}
