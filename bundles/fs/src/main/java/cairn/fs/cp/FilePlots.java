package cairn.fs.cp;

import static cairn.api.layout.FileLayouts.PLOT_BLOCKS;

import cairn.api.layout.Outcome;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import cairn.fs.layer.Reallocation;
import cairn.fs.layer.StoredFile;
import cairn.fs.layer.StoredVolume;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The plots of one file. Nothing records them: a plot is found again through any block that lay in
 * order in it at the last consistency point.
 */
final class FilePlots {
  /** A block to put in order, and where it is; 0 if it has only just been written. */
  private record Block(long fbn, long vvbn, long pvbn) {}

  private final Homes homes;
  private final @Nullable StoredFile file;

  /** From the first fbn to the first pvbn; 0 if there was no room. */
  private final Map<Long, Long> plots = new HashMap<>();

  FilePlots(Homes homes, StoredVolume volume, long inode, BlockSource physical) {
    this.homes = homes;
    file = open(volume, inode, physical);
  }

  /** Plans a written block's move to its place in a plot. */
  void place(FileWrites.Block block, Consumer<Outcome> report) {
    long first = block.fbn() & -PLOT_BLOCKS;
    long plot =
        plots.computeIfAbsent(
            first,
            _ -> {
              long known = knownPlot(first);
              return known == 0 && homes.hasRoom(1) ? homes.newPlot() : known;
            });
    if (plot == 0) {
      report.accept(Outcome.NO_ROOM);
    } else {
      homes.inOrder(block.vvbn(), plot + block.fbn() - first, report);
    }
  }

  /**
   * Plans the moves that put one plot's worth of the file in order: in the plot that it has, if
   * nothing is in the way there, or else in a new one.
   *
   * @param written the vvbns that this consistency point has given to fbns
   */
  void reallocate(Reallocation request, long first, Map<Long, Long> written) {
    if (file == null || !file.isRegular(request.file().generation())) {
      return;
    }
    List<Block> blocks = new ArrayList<>();
    for (long fbn = first; fbn < first + PLOT_BLOCKS; fbn++) {
      Long vvbn = written.get(fbn);
      Block block = vvbn == null ? movable(file, fbn, request) : new Block(fbn, vvbn, 0);
      if (block != null) {
        blocks.add(block);
      }
    }
    if (isOneRun(blocks)) {
      return;
    }
    long plot = homes.hasRoom(blocks.size()) ? plotFor(first, blocks) : 0;
    for (Block block : blocks) {
      long home = plot + block.fbn() - first;
      if (plot == 0) {
        request.count(Outcome.NO_ROOM);
      } else if (block.pvbn() != home && !homes.isPlanned(block.vvbn())) {
        homes.inOrder(block.vvbn(), home, request::count);
      }
    }
  }

  private long plotFor(long first, List<Block> blocks) {
    long known = knownPlot(first);
    for (Block block : blocks) {
      long home = known + block.fbn() - first;
      if (known == 0 || (block.pvbn() != home && !homes.isAvailable(home))) {
        return homes.newPlot();
      }
    }
    return known;
  }

  private static boolean isOneRun(List<Block> blocks) {
    return blocks.stream().allMatch(block -> block.pvbn() != 0)
        && blocks.stream().mapToLong(block -> block.pvbn() - block.fbn()).distinct().count() <= 1;
  }

  private @Nullable Block movable(StoredFile stored, long fbn, Reallocation request) {
    try {
      Pointer block = stored.leaf(fbn);
      if (block.isHole()) {
        return null;
      }
      Pointer physical = stored.locate(block);
      if (stored.isDense(fbn)) {
        request.count(Outcome.DENSE);
      } else if (homes.isLocked(physical.address())) {
        request.count(Outcome.LOCKED);
      } else if (homes.isLiveAt(block.address(), physical)) {
        return new Block(fbn, block.address(), physical.address());
      }
    } catch (DamagedException _) {
      request.count(Outcome.DAMAGED);
    }
    return null;
  }

  /** A dense block says nothing: its plot may be another file's. */
  private long knownPlot(long first) {
    try {
      for (long fbn = first; file != null && fbn < first + PLOT_BLOCKS; fbn++) {
        Pointer block = file.leaf(fbn);
        long pvbn = block.hasBlock() ? file.locate(block).address() : 0;
        boolean inOrder = pvbn != 0 && pvbn % PLOT_BLOCKS == fbn - first;
        if (inOrder && homes.isInPlot(pvbn) && !file.isDense(fbn)) {
          return pvbn & -PLOT_BLOCKS;
        }
      }
      return 0;
    } catch (DamagedException _) {
      return 0;
    }
  }

  private static @Nullable StoredFile open(StoredVolume volume, long inode, BlockSource physical) {
    try {
      return new StoredFile(volume, volume.record().info(), inode, physical);
    } catch (DamagedException _) {
      return null;
    }
  }
}
