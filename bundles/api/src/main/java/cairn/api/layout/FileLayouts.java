package cairn.api.layout;

import cairn.api.fs.Handle;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Where the blocks of regular files lie. Unless it says otherwise, a call waits for the disks and
 * sees the last consistency point. A refusal is a {@link cairn.api.storage.StorageException}.
 */
@ProviderType
public interface FileLayouts {
  int BLOCK_BYTES = 4096;

  /** The blocks of a plot: a run of pvbns on one disk, for one aligned part of one file. */
  int PLOT_BLOCKS = 1024;

  /** The most blocks that one call lists or moves. */
  int MAX_BLOCKS = 16 * PLOT_BLOCKS;

  /** A data block. */
  record Block(long fbn, long vvbn, long pvbn) {}

  /**
   * What {@link #reallocate} has done.
   *
   * @param sharedBlocks left alone because they are dense
   * @param lockedBlocks left alone because an aggregate snapshot has them
   * @param unplacedBlocks left alone because no plot is free, or they cannot be read
   * @param nextFbn where to go on; -1 at the end of the file
   */
  record Moves(
      long movedBlocks, long sharedBlocks, long lockedBlocks, long unplacedBlocks, long nextFbn) {}

  /**
   * Part of a search for marked files; it may have none.
   *
   * @param nextInode where to go on; null at the end
   */
  record Marked(List<Handle> files, @Nullable Long nextInode) {}

  /**
   * The next blocks of a file, live or in a snapshot, from an fbn on, without the holes.
   *
   * @return at most so many, and at most {@link #MAX_BLOCKS}; none at the end
   */
  List<Block> blocks(Handle file, long firstFbn, int maxBlocks);

  /**
   * Puts the next part of a live file in order, durably. Only pvbns change, so snapshots go on
   * sharing the blocks, mirrors see no change, and a mirror's destination can be reallocated.
   */
  Moves reallocate(Handle file, long firstFbn);

  /** The next marked regular files of at least this size. A search starts at inode 0. */
  Marked marked(long volumeId, long firstInode, long minSizeBytes);

  /**
   * A lasting number that grows when a restore or a mirror may have scattered marked files of the
   * volume. It is 0 until then. Never waits for a disk.
   */
  long scatterings(long volumeId);

  /** The blocks of a volume with each outcome, since it was mounted. Never waits for a disk. */
  Map<Outcome, Long> outcomes(long volumeId);

  /** The same for one file. Only the 4,096 files that were written last are remembered. */
  Map<Outcome, Long> outcomes(Handle file);
}
