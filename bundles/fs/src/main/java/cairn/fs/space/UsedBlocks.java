package cairn.fs.space;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.tree.Bitmap;
import cairn.fs.tree.Owners;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;

/** The pvbns of one consistency point and its aggregate snapshots. Any thread may call it. */
public final class UsedBlocks {
  private final List<Bitmap> activeMaps;
  private final TreeReader spaceMap;
  private final BlockSource source;
  private final AggregateMaps maps;

  /** Reads the maps of the consistency point, which come first, and of its snapshots. */
  public UsedBlocks(List<AggregateMaps> images, BlockSource source) {
    activeMaps = images.stream().map(maps -> activeMap(maps, source)).toList();
    spaceMap = new TreeReader(images.getFirst().spaceMap());
    this.source = source;
    maps = images.getFirst();
  }

  AggregateMaps maps() {
    return maps;
  }

  /** Whether a pvbn lies in a plot. */
  public boolean isPlot(long pvbn) {
    return (entry(pvbn) & AggregateMaps.PLOT_BIT) != 0;
  }

  /** Which of these blocks, counted from the first, are used. */
  public BitSet within(long firstPvbn, int count) {
    var used = new BitSet();
    activeMaps.forEach(map -> used.or(map.range(firstPvbn, count)));
    return used;
  }

  private static Bitmap activeMap(AggregateMaps maps, BlockSource source) {
    return new Bitmap(
        maps.activeMap(),
        source,
        (block, fbn) -> new Owners(maps, source).deriveActiveMap(block, fbn));
  }

  /** At least so many blocks of a pvbn's area are used. */
  int countInArea(long pvbn) {
    return entry(pvbn) & ~AggregateMaps.PLOT_BIT;
  }

  private int entry(long pvbn) {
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
