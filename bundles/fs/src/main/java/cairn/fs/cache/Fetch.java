package cairn.fs.cache;

import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;

/**
 * A physical block to bring into the cache, and the part of it to copy somewhere.
 *
 * @param into empty if it is only to be cached
 */
public record Fetch(Pointer block, int offset, MemorySegment into, boolean metadata) {
  public static Fetch toCache(Pointer block, boolean metadata) {
    return new Fetch(block, 0, MemorySegment.NULL, metadata);
  }
}
