package cairn.fs.check;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import java.util.BitSet;
import java.util.function.Supplier;

/** Checks the space map's counts and plots against the active map. */
final class SpaceMapCheck {
  private static final int AREAS_PER_BITMAP_BLOCK = Blocks.BITS / AggregateMaps.AREA_BLOCKS;

  private final AggregateMaps maps;
  private final Findings findings;
  private final MapFile activeMap;
  private final MapFile spaceMap;
  private long asideBlocks;

  SpaceMapCheck(AggregateMaps maps, BlockReader blocks, Findings findings) {
    this.maps = maps;
    this.findings = findings;
    activeMap = new MapFile(maps.activeMap(), blocks);
    spaceMap = new MapFile(maps.spaceMap(), blocks);
  }

  /** Each side is walked, since either may have a hole where the other has not. */
  void run() {
    activeMap.forEachBlock(fbn -> checkAreas(fbn, activeMap.bits(fbn)));
    int bitmapBlocks = AggregateMaps.AREAS_PER_BLOCK / AREAS_PER_BITMAP_BLOCK;
    spaceMap.forEachBlock(
        spaceFbn -> {
          for (long fbn = spaceFbn * bitmapBlocks; fbn < (spaceFbn + 1) * bitmapBlocks; fbn++) {
            if (activeMap.next(fbn) != fbn) {
              checkAreas(fbn, new BitSet());
            }
          }
        });
    findings.compare(
        () -> "the root", "the count of free blocks in plots", maps.asideBlocks(), asideBlocks);
  }

  private void checkAreas(long bitmapFbn, BitSet used) {
    for (int within = 0; within < AREAS_PER_BITMAP_BLOCK; within++) {
      long area = bitmapFbn * AREAS_PER_BITMAP_BLOCK + within;
      Supplier<String> name = () -> "the space map, area " + area;
      int first = within * AggregateMaps.AREA_BLOCKS;
      int counted = used.get(first, first + AggregateMaps.AREA_BLOCKS).cardinality();
      int entry = spaceMap.u16(area);
      findings.compare(name, "the count of used blocks", entry & ~AggregateMaps.PLOT_BIT, counted);
      if ((entry & AggregateMaps.PLOT_BIT) != 0) {
        asideBlocks += AggregateMaps.AREA_BLOCKS - counted;
        if (counted == 0) {
          findings.report(name, "is a plot with no block in use");
        }
      }
    }
  }
}
