package cairn.fs.survey;

import static cairn.api.layout.FileLayouts.PLOT_BLOCKS;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.storage.StorageException;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FlagTotals;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.layer.StoredFile;
import cairn.fs.layer.StoredVolume;
import cairn.fs.operation.Descriptions;
import cairn.fs.survey.Survey.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Where files lie, and which are marked. */
public final class FileMap {
  private static final int INODES_PER_STEP = 8192;
  private static final int PLOTS_PER_STEP = 64;

  /**
   * How far a file is in order.
   *
   * @param fbn the first of a plot's worth; {@link Blocks#END} at the end of the file
   * @param scattered whether the blocks there are out of order, or have only not been looked at
   */
  public record Disorder(long fbn, boolean scattered, long endFbn) {}

  private FileMap() {}

  /** See {@link FileLayouts#blocks}. A block that is on its way home is listed there. */
  public static List<FileLayouts.Block> blocks(Survey survey, Handle handle, long first, int max) {
    return survey.step(
        step -> {
          StoredFile file = open(step, handle);
          Map<Long, Long> homes = homes(step);
          List<FileLayouts.Block> blocks = new ArrayList<>();
          for (long fbn = file.nextData(Math.clamp(first, 0, Blocks.END));
              fbn < Blocks.END && blocks.size() < Math.min(max, FileLayouts.MAX_BLOCKS);
              fbn = file.nextData(fbn + 1)) {
            Pointer block = file.leaf(fbn);
            long pvbn = homes.getOrDefault(block.address(), file.locate(block).address());
            blocks.add(new FileLayouts.Block(fbn, block.address(), pvbn));
          }
          return blocks;
        });
  }

  /** Looks for the next plot's worth of a file that is not one run. */
  public static Disorder nextDisorder(Survey survey, Handle handle, long firstFbn) {
    return survey.step(
        step -> {
          StoredFile file = open(step, handle);
          long end = Blocks.covering(file.inode().sizeBytes());
          long fbn = Math.clamp(firstFbn, 0, Blocks.END) & -PLOT_BLOCKS;
          for (int looked = 0; looked < PLOTS_PER_STEP; looked++, fbn += PLOT_BLOCKS) {
            fbn = file.nextData(fbn) & -PLOT_BLOCKS;
            if (fbn >= end || !isOneRun(file, fbn)) {
              return new Disorder(fbn >= end ? Blocks.END : fbn, fbn < end, end);
            }
          }
          return new Disorder(fbn >= end ? Blocks.END : fbn, false, end);
        });
  }

  /** See {@link FileLayouts#marked}. Inodes that cannot be read are skipped. */
  public static FileLayouts.Marked marked(Survey survey, long firstInode, long minSizeBytes) {
    return survey.step(
        step -> {
          StoredVolume volume = step.volume();
          boolean any = volume.record().info().flagged().markedFiles() > 0;
          List<Handle> files = new ArrayList<>();
          long number = any ? Math.clamp(firstInode, 0, Blocks.END) : Blocks.END;
          for (int done = 0; done < INODES_PER_STEP && number < Blocks.END; done++, number++) {
            try {
              if (number % Inode.PER_BLOCK == 0) {
                number = volume.inodes().next(step.virtual(), number);
              }
              Inode inode = volume.inodes().read(step.virtual(), number);
              if (FlagTotals.of(inode).markedFiles() > 0 && inode.sizeBytes() >= minSizeBytes) {
                files.add(Descriptions.of(volume, 0, inode).handle());
              }
            } catch (DamagedException _) {
              number |= Inode.PER_BLOCK - 1;
            }
          }
          return new FileLayouts.Marked(files, number < Blocks.END ? number : null);
        });
  }

  private static boolean isOneRun(StoredFile file, long first) {
    Set<Long> offsets = new HashSet<>();
    try {
      for (long fbn = first; fbn < first + PLOT_BLOCKS && offsets.size() <= 1; fbn++) {
        Pointer block = file.leaf(fbn);
        if (!block.isHole()) {
          offsets.add(file.locate(block).address() - fbn);
        }
      }
      return offsets.size() <= 1;
    } catch (DamagedException _) {
      return false;
    }
  }

  private static Map<Long, Long> homes(Step step) {
    Map<Long, Long> homes = new HashMap<>();
    step.moves().forEach(move -> homes.put(move.block().index(), move.home()));
    return homes;
  }

  private static StoredFile open(Step step, Handle handle) {
    if (handle.inode() > 0 && handle.inode() < Blocks.END) {
      FsInfo image = step.image(handle.snapshotId());
      var file = new StoredFile(step.volume(), image, handle.inode(), step.physical());
      if (file.inode().isLost()) {
        throw new DamagedException();
      }
      if (file.isRegular(handle.generation())) {
        return file;
      }
    }
    throw new StorageException("it is not a regular file, or no longer exists");
  }
}
