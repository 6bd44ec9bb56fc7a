package cairn.fs.tree;

import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import java.lang.foreign.MemorySegment;

/** What takes the place of a data block that cannot be read. */
@FunctionalInterface
public interface StandIn {
  StandIn ZEROS = filledWith((byte) 0);

  /** In a map of blocks in use: all are. */
  StandIn ONES = filledWith((byte) 0xff);

  /** Nothing does: the reader hears of the damage. */
  StandIn NONE =
      (_, _) -> {
        throw new DamagedException();
      };

  void fill(MemorySegment block, long fbn);

  static StandIn filledWith(byte value) {
    return (block, _) -> block.fill(value);
  }

  /** Fills a buffer from an offset in the block. */
  default void read(long fbn, int offset, MemorySegment into) {
    MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    fill(block, fbn);
    into.copyFrom(block.asSlice(offset, into.byteSize()));
  }
}
