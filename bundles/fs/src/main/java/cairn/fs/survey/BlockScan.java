package cairn.fs.survey;

import cairn.api.sharing.BlockSharing.Batch;
import cairn.api.sharing.BlockSharing.Block;
import cairn.api.sharing.BlockSharing.Place;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.operation.SharingOperations;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.TreeReader;
import java.util.ArrayList;
import java.util.List;

/** Lists the data blocks of a volume's files, with their checksums. Damaged files are skipped. */
public final class BlockScan {
  private static final int PLACES_PER_STEP = 4096;

  private final Step step;
  private final List<Block> blocks = new ArrayList<>();
  private long inode;
  private long fbn;
  private int places;

  private BlockScan(Step step, Place from) {
    this.step = step;
    inode = Math.clamp(from.inode(), 0, Blocks.END);
    fbn = Math.clamp(from.fbn(), 0, Blocks.END);
  }

  public static Batch next(Survey survey, Place from) {
    return survey.step(step -> new BlockScan(step, from).run());
  }

  /** Mixes where the top of the inode file lies, and what it holds: any change rewrites that. */
  public static long stamp(Survey survey) {
    return survey.step(
        step -> {
          TreeRoot top = step.volume().record().info().inodeFile();
          long stamp = 0;
          for (int index = 0; index < top.width(); index++) {
            if (top.pointer(index).hasBlock()) {
              Pointer place = step.volume().locate(step.physical(), top.pointer(index));
              stamp = 31 * stamp + (place.address() << Integer.SIZE ^ place.tag());
            }
          }
          return stamp;
        });
  }

  private Batch run() {
    while (places++ < PLACES_PER_STEP) {
      try {
        if (fbn == 0 && inode % Inode.PER_BLOCK == 0) {
          inode = step.volume().inodes().next(step.virtual(), inode);
        }
        if (inode >= Blocks.END) {
          return new Batch(blocks, null);
        }
        scanFile(step.volume().inodes().read(step.virtual(), inode));
      } catch (DamagedException _) {
        fbn = Blocks.END;
      }
      if (fbn >= Blocks.END) {
        inode++;
        fbn = 0;
      }
    }
    return new Batch(blocks, new Place(inode, fbn));
  }

  private void scanFile(Inode file) {
    var tree = new TreeReader(file.tree());
    long end =
        SharingOperations.isShareable(file, step.volume().restrictions())
            ? Blocks.covering(file.sizeBytes())
            : 0;
    for (; fbn < end && places < PLACES_PER_STEP; places++) {
      Pointer block = tree.leaf(step.virtual(), fbn);
      if (block.isHole()) {
        fbn = tree.nextData(step.virtual(), fbn);
      } else {
        int checksum = step.volume().locate(step.physical(), block).checksum();
        blocks.add(new Block(new Place(inode, fbn++), block.address(), checksum));
      }
    }
    fbn = fbn < end ? fbn : Blocks.END;
  }
}
