package cairn.fs.journal;

import cairn.fs.cache.BlockArena;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.DirtyBlock;
import cairn.fs.layer.Effect;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * A log record: a u32 volume slot, then effects. Each is a u8 kind, a u64 inode, and:
 *
 * <pre>
 * 1 inode  s8 change in files, u16 length, the inode without its trailing zeros
 * 2 punch  u64 from, u64 to
 * 3 patch  u64 fbn, u8 fresh, u16 length, the runs
 * 4 data   u64 first fbn, u16 count; for each block a u64 pvbn, then a u32 checksum, or the
 *          block itself if the pvbn is 0
 * 5 share  u64 fbn, u64 vvbn
 * 6 graft  u64 snapshot, u8 level, 16 pointers
 * </pre>
 *
 * <p>A record with an inode effect may have the u8 7 and the u64 id of its request before its
 * effects.
 */
public final class RecordCodec {
  private static final byte INODE = 1;
  private static final byte PUNCH = 2;
  private static final byte PATCH = 3;
  private static final byte DATA = 4;
  private static final byte SHARE = 5;
  private static final byte GRAFT = 6;
  private static final byte REQUEST = 7;

  /**
   * More than the fixed part of any effect, with the record's own; an inode's leaves room for a
   * request id.
   */
  private static final int EFFECT_BYTES = 32;

  /** The changes to one volume that a record holds. */
  public record Change(int slot, long requestId, List<Effect> effects) {}

  private RecordCodec() {}

  /** The most that these effects take in a record, with the blocks as they are placed now. */
  public static int maxBytes(List<Effect> effects) {
    int bytes = 0;
    for (Effect effect : effects) {
      bytes +=
          EFFECT_BYTES
              + switch (effect) {
                case Effect.PutInode _ -> Inode.BYTES;
                case Effect.Punch _, Effect.Share _ -> 0;
                case Effect.Graft _ -> Inode.BODY_BYTES;
                case Effect.Patch patch -> patch.runs().length;
                case Effect.Data data -> dataBytes(data.blocks());
              };
    }
    return bytes;
  }

  private static int dataBytes(List<DirtyBlock> blocks) {
    int bytes = 0;
    for (DirtyBlock block : blocks) {
      bytes += Long.BYTES + (block.placed() == null ? Blocks.BYTES : Integer.BYTES);
    }
    return bytes;
  }

  /** Returns the part of the buffer that holds the record. */
  static MemorySegment encode(Change change, MemorySegment buffer) {
    ByteBuffer to = buffer.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN).putInt(change.slot());
    if (change.requestId() != 0) {
      to.put(REQUEST).putLong(change.requestId());
    }
    for (Effect effect : change.effects()) {
      switch (effect) {
        case Effect.PutInode(Inode inode, int fileChange) -> {
          int length = Inode.BYTES;
          while (length > 0 && inode.bytes().get(Blocks.U64, length - Long.BYTES) == 0) {
            length -= Long.BYTES;
          }
          to.put(INODE).putLong(inode.number()).put((byte) fileChange).putChar((char) length);
          to.put(inode.bytes().asByteBuffer().limit(length));
        }
        case Effect.Punch(long inode, long fromFbn, long toFbn) ->
            to.put(PUNCH).putLong(inode).putLong(fromFbn).putLong(toFbn);
        case Effect.Patch(long inode, long fbn, boolean fresh, byte[] runs) -> {
          to.put(PATCH).putLong(inode).putLong(fbn).put((byte) (fresh ? 1 : 0));
          to.putChar((char) runs.length).put(runs);
        }
        case Effect.Share(long inode, long fbn, Pointer block) ->
            to.put(SHARE).putLong(inode).putLong(fbn).putLong(block.address());
        case Effect.Graft(long inode, TreeRoot tree, long snapshotId) -> {
          to.put(GRAFT).putLong(inode).putLong(snapshotId).put((byte) tree.level());
          to.put(tree.pointers().asByteBuffer());
        }
        case Effect.Data(long inode, long firstFbn, List<DirtyBlock> blocks) -> {
          to.put(DATA).putLong(inode).putLong(firstFbn).putChar((char) blocks.size());
          blocks.forEach(block -> encode(block, to));
        }
      }
    }
    return buffer.asSlice(0, to.position());
  }

  private static void encode(DirtyBlock block, ByteBuffer to) {
    Pointer placed = block.placed();
    if (placed == null) {
      to.putLong(0).put(block.contents().asByteBuffer());
    } else {
      to.putLong(placed.address()).putInt(placed.checksum());
    }
  }

  /** Reads a record, and copies the data blocks in it to an arena. */
  public static Change decode(byte[] record, BlockArena arena) throws IOException {
    ByteBuffer from = ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN);
    int slot = from.getInt();
    long requestId = 0;
    if (from.hasRemaining() && from.get(from.position()) == REQUEST) {
      requestId = from.position(from.position() + 1).getLong();
    }
    List<Effect> effects = new ArrayList<>();
    while (from.hasRemaining()) {
      byte kind = from.get();
      long inode = from.getLong();
      effects.add(
          switch (kind) {
            case INODE -> decodeInode(inode, from);
            case PUNCH -> new Effect.Punch(inode, from.getLong(), from.getLong());
            case PATCH -> new Effect.Patch(inode, from.getLong(), from.get() == 1, runs(from));
            case DATA -> new Effect.Data(inode, from.getLong(), blocks(from, arena));
            case SHARE ->
                new Effect.Share(inode, from.getLong(), Pointer.virtual(from.getLong(), 1));
            case GRAFT -> decodeGraft(inode, from);
            default -> throw new IOException("its log has a record of unknown kind " + kind);
          });
    }
    return new Change(slot, requestId, effects);
  }

  private static Effect decodeInode(long number, ByteBuffer from) {
    int fileChange = from.get();
    int length = from.getChar();
    byte[] bytes = new byte[Inode.BYTES];
    from.get(bytes, 0, length);
    return new Effect.PutInode(new Inode(number, bytes), fileChange);
  }

  private static Effect decodeGraft(long inode, ByteBuffer from) {
    long snapshotId = from.getLong();
    int level = from.get();
    byte[] pointers = new byte[Inode.BODY_BYTES];
    from.get(pointers);
    return new Effect.Graft(inode, new TreeRoot(level, pointers), snapshotId);
  }

  private static byte[] runs(ByteBuffer from) {
    byte[] runs = new byte[from.getChar()];
    from.get(runs);
    return runs;
  }

  private static List<DirtyBlock> blocks(ByteBuffer from, BlockArena arena) {
    List<DirtyBlock> blocks = new ArrayList<>();
    for (int left = from.getChar(); left > 0; left--) {
      long pvbn = from.getLong();
      if (pvbn == 0) {
        MemorySegment contents = MemorySegment.ofBuffer(from).asSlice(0, Blocks.BYTES);
        blocks.add(new DirtyBlock(arena.take().copyFrom(contents)));
        from.position(from.position() + Blocks.BYTES);
      } else {
        blocks.add(DirtyBlock.onDisk(Pointer.physical(pvbn, from.getInt())));
      }
    }
    return blocks;
  }
}
