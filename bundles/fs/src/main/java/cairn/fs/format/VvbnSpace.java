package cairn.fs.format;

import java.nio.ByteBuffer;

/**
 * The vvbns of a volume, whichever of its images has them, in their order on disk. Both trees are
 * physical.
 *
 * @param container for each vvbn, its pvbn and checksum
 * @param allocatedMap a bit for each vvbn in the container map
 * @param allocatedBlocks the bits that are set there
 * @param firstOwn the vvbns below this belong to a clone's parent
 * @param next where the search for a free vvbn goes on
 * @param end above every vvbn that was ever allocated
 * @param sweep the search for blocks that no image has any more
 */
public record VvbnSpace(
    TreeRoot container,
    TreeRoot allocatedMap,
    long allocatedBlocks,
    long firstOwn,
    long next,
    long end,
    Sweep sweep) {

  /**
   * Progress through the allocated map.
   *
   * @param passes 0 for none; 2 if something was deleted after the present one began
   * @param nextFbn the next block of the map
   */
  public record Sweep(long passes, long nextFbn) {
    public static final Sweep NONE = new Sweep(0, 0);
  }

  static VvbnSpace startingAt(long firstOwn) {
    return new VvbnSpace(
        TreeRoot.EMPTY, TreeRoot.EMPTY, 0, firstOwn, firstOwn, firstOwn, Sweep.NONE);
  }

  static VvbnSpace read(ByteBuffer from) {
    return new VvbnSpace(
        TreeRoot.read(from),
        TreeRoot.read(from),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        from.getLong(),
        new Sweep(from.getLong(), from.getLong()));
  }

  void write(ByteBuffer to) {
    container.write(to);
    allocatedMap.write(to);
    to.putLong(allocatedBlocks).putLong(firstOwn).putLong(next).putLong(end);
    to.putLong(sweep.passes()).putLong(sweep.nextFbn());
  }
}
