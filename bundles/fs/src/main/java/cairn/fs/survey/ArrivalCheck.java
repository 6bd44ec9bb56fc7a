package cairn.fs.survey;

import cairn.api.mirror.IncompleteSnapshotException;
import cairn.api.storage.StorageException;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Pointer;
import cairn.fs.format.Receipt;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.TreeRoot;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.Bitmap;
import cairn.fs.tree.StandIn;
import cairn.fs.tree.TreeDiff;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * Proves that a mirror's destination can take a staged snapshot: all of it is there, and it takes
 * no vvbn from a snapshot that stays. The cost follows what has arrived.
 */
public final class ArrivalCheck {
  private ArrivalCheck() {}

  /** Refuses if one of these snapshots has a vvbn for which other bytes have arrived. */
  public static void requireNoClash(Survey survey, List<SnapshotRecord> staying, Set<UUID> common) {
    for (long page = 0; page != Blocks.END; ) {
      long from = page;
      page = survey.step(step -> nextClashPage(step, from, staying, common));
    }
  }

  /** Refuses if an image has a block that has not arrived and is in none of these snapshots. */
  public static void requireWhole(Survey survey, FsInfo image, List<SnapshotRecord> common) {
    for (long page = 0; page != Blocks.END; ) {
      long from = page;
      page = survey.step(step -> nextWholePage(step, from, image, common));
    }
  }

  /** Checks the first page from this one on that needs it, and returns the page after. */
  private static long nextClashPage(
      Step step, long from, List<SnapshotRecord> staying, Set<UUID> common) {
    var shadow = new TreeReader(step.volume().record().receipt().shadow());
    long first = shadow.nextData(step.physical(), from * Blocks.BITS);
    if (first == Blocks.END) {
      return first;
    }
    long page = first / Blocks.BITS;
    long base = page * Blocks.BITS;
    var window = new TreeReader.Window();
    var unproven = new BitSet();
    for (int bit = 0; bit < Blocks.BITS; bit++) {
      Pointer block = shadow.leaf(step.physical(), base + bit, window);
      if (!block.isHole() && !block.hasBlock()) {
        throw new DamagedException();
      }
      unproven.set(bit, block.hasBlock());
    }
    for (SnapshotRecord snapshot : staying) {
      BitSet both = step.activeMap(snapshot.info()).block(page);
      both.and(unproven);
      unproven.andNot(both);
      if (both.stream().anyMatch(bit -> differs(step, shadow, base + bit))) {
        throw clash(snapshot, common);
      }
    }
    return page + 1;
  }

  private static boolean differs(Step step, TreeReader shadow, long vvbn) {
    MemorySegment old = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    MemorySegment staged = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    step.virtual().read(Pointer.virtual(vvbn, 1), 0, old);
    shadow.read(step.physical(), vvbn, 0, staged);
    return old.mismatch(staged) >= 0;
  }

  private static StorageException clash(SnapshotRecord snapshot, Set<UUID> common) {
    String name = snapshot.label().name();
    return new StorageException(
        common.contains(snapshot.label().uuid())
            ? "the stream disagrees with snapshot " + name + ", which both sides should have"
            : "snapshot %s is only at the destination, and the source has used its blocks again;"
                    .formatted(name)
                + " delete it, with any clone of it");
  }

  private static long nextWholePage(
      Step step, long from, FsInfo image, List<SnapshotRecord> common) {
    Receipt receipt = step.volume().record().receipt();
    List<Bitmap> present = new ArrayList<>();
    present.add(new Bitmap(receipt.arrived(), step.physical(), StandIn.NONE));
    common.reversed().forEach(snapshot -> present.add(step.activeMap(snapshot.info())));
    var shadow = new TreeReader(receipt.shadow());
    BlockSource staged =
        (block, offset, into) -> {
          long vvbn = block.address();
          if (vvbn <= 0 || vvbn >= Blocks.END || present.stream().noneMatch(map -> map.get(vvbn))) {
            throw new IncompleteSnapshotException(vvbn);
          }
          Pointer waiting = shadow.leaf(step.physical(), vvbn);
          (waiting.isHole() ? step.virtual() : step.physical())
              .read(waiting.isHole() ? block : waiting, offset, into);
        };
    TreeRoot base = common.isEmpty() ? TreeRoot.EMPTY : common.getLast().info().activeMap();
    long page = new TreeDiff(image.activeMap(), base, staged).next(from);
    if (page == Blocks.END) {
      return page;
    }
    BitSet missing = new Bitmap(image.activeMap(), staged, StandIn.NONE).block(page);
    for (int index = 0; index < present.size() && !missing.isEmpty(); index++) {
      missing.andNot(present.get(index).block(page));
    }
    if (!missing.isEmpty()) {
      throw new IncompleteSnapshotException(page * Blocks.BITS + missing.nextSetBit(0));
    }
    return page + 1;
  }
}
