package cairn.fs.cache;

import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;

/** Reads the blocks that one kind of pointer, physical or virtual, refers to. */
@FunctionalInterface
public interface BlockSource {
  /**
   * Fills a buffer from an offset in a block. The pointer is not a hole.
   *
   * @throws cairn.fs.format.DamagedException if the block is lost
   * @throws CacheMiss if it is not in memory, and this source may not wait for a disk
   */
  void read(Pointer block, int offset, MemorySegment into);

  /** One pointer of an indirect block. */
  default Pointer child(Pointer block, int index) {
    byte[] pointer = new byte[Pointer.BYTES];
    read(block, index * Pointer.BYTES, MemorySegment.ofArray(pointer));
    return Pointer.read(pointer, 0);
  }
}
