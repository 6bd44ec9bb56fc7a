package cairn.fs.survey;

import cairn.api.storage.StorageException;
import cairn.fs.cache.Fetch;
import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.tree.Bitmap;
import cairn.fs.tree.TreeDiff;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** A snapshot as vvbns and their blocks, for {@link cairn.api.mirror.VolumeSender}. */
public final class SnapshotBlocks {
  private SnapshotBlocks() {}

  public static long nextPage(Survey survey, long snapshotId, long otherId, long firstPage) {
    return survey.step(
        step -> {
          TreeRoot other = otherId == 0 ? TreeRoot.EMPTY : step.image(otherId).activeMap();
          long page =
              new TreeDiff(step.image(snapshotId).activeMap(), other, step.virtual())
                  .next(Math.clamp(firstPage, 0, Blocks.END));
          return page == Blocks.END ? -1 : page;
        });
  }

  public static BitSet page(Survey survey, long snapshotId, long page) {
    return survey.step(step -> step.activeMap(step.image(snapshotId)).block(page));
  }

  /** Fills a buffer, and returns the checksums. The loader waits for the disks. */
  public static int[] read(
      Survey survey,
      long snapshotId,
      long[] vvbns,
      MemorySegment into,
      Consumer<List<Fetch>> loader) {
    return survey.step(
        step -> {
          Bitmap map = step.activeMap(step.image(snapshotId));
          var window = new TreeReader.Window();
          List<Fetch> wanted = new ArrayList<>();
          for (long vvbn : vvbns) {
            if (vvbn <= 0 || vvbn >= Blocks.END || !map.get(vvbn)) {
              throw new StorageException("the snapshot does not have vvbn " + vvbn);
            }
            Pointer block = step.volume().locate(step.physical(), Pointer.virtual(vvbn, 1), window);
            wanted.add(new Fetch(block, 0, Blocks.slice(into, wanted.size()), false));
          }
          loader.accept(wanted);
          return wanted.stream().mapToInt(fetch -> fetch.block().checksum()).toArray();
        });
  }
}
