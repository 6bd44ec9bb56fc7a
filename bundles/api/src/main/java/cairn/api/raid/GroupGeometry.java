package cairn.api.raid;

import java.util.List;

/**
 * Where one RAID group's blocks lie in the pvbn space. Each data disk is a column, and owns a run
 * of pvbns: stripe {@code s} of column {@code c} is pvbn {@code firstPvbns.get(c) + s}.
 *
 * <p>Groups and columns are only ever appended, so an address never changes its meaning.
 *
 * @param stripes the blocks in each column
 * @param firstPvbns for each column, a positive multiple of {@link #ALIGNMENT_BLOCKS}
 */
public record GroupGeometry(long stripes, List<Long> firstPvbns) {
  /** The blocks that one block of a bitmap describes. */
  public static final int ALIGNMENT_BLOCKS = 32768;

  public GroupGeometry {
    firstPvbns = List.copyOf(firstPvbns);
  }
}
