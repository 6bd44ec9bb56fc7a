package cairn.fs.space;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;

/** The active map and the space map of one consistency point. Any thread may call it. */
public final class UsedBlocks {
  private final TreeReader activeMap;
  private final TreeReader spaceMap;
  private final BlockSource source;

  public UsedBlocks(AggregateMaps maps, BlockSource source) {
    activeMap = new TreeReader(maps.activeMap());
    spaceMap = new TreeReader(maps.spaceMap());
    this.source = source;
  }

  /** Which of these blocks, counted from the first, are used: all, where the map is lost. */
  public BitSet within(long firstPvbn, int count) {
    long firstByte = firstPvbn / Byte.SIZE;
    int skipped = (int) (firstPvbn % Byte.SIZE);
    byte[] bits = new byte[Math.ceilDiv(skipped + count, Byte.SIZE)];
    for (int done = 0; done < bits.length; ) {
      int offset = (int) ((firstByte + done) % Blocks.BYTES);
      int length = Math.min(bits.length - done, Blocks.BYTES - offset);
      try {
        MemorySegment part = MemorySegment.ofArray(bits).asSlice(done, length);
        activeMap.read(source, (firstByte + done) / Blocks.BYTES, offset, part);
      } catch (DamagedException _) {
        Arrays.fill(bits, done, done + length, (byte) 0xff);
      }
      done += length;
    }
    return BitSet.valueOf(bits).get(skipped, skipped + count);
  }

  /** How many blocks of a pvbn's area are used. A hint: 0 where the map is lost. */
  int countInArea(long pvbn) {
    long area = pvbn / AggregateMaps.AREA_BLOCKS;
    byte[] count = new byte[Short.BYTES];
    try {
      int offset = (int) (area % AggregateMaps.AREAS_PER_BLOCK) * Short.BYTES;
      spaceMap.read(
          source, area / AggregateMaps.AREAS_PER_BLOCK, offset, MemorySegment.ofArray(count));
      return Blocks.u16(count, 0);
    } catch (DamagedException _) {
      return 0;
    }
  }
}
