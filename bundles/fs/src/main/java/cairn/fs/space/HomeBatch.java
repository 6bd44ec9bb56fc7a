package cairn.fs.space;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.api.raid.StripeWrite;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import cairn.fs.format.Move;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Scattered pvbns of one group that are written together. One thread at a time calls it. */
public final class HomeBatch {
  private record Target(Move move, Place place) {}

  private static final Comparator<Target> BY_STRIPE =
      Comparator.<Target>comparingInt(target -> target.place().group())
          .thenComparingLong(target -> target.place().stripe());

  private final GroupGeometry geometry;
  private final UsedBlocks used;
  private final List<Target> targets = new ArrayList<>();
  private final List<StripeWrite> writes = new ArrayList<>();
  private final Map<Move, MemorySegment> slots = new LinkedHashMap<>();
  private MemorySegment buffer = MemorySegment.NULL;
  private int stripes;

  private HomeBatch(GroupGeometry geometry, UsedBlocks used) {
    this.geometry = geometry;
    this.used = used;
  }

  /** Sorts moves into batches, no two of which share a stripe. Their homes are not used. */
  static List<HomeBatch> of(List<Move> moves, List<GroupGeometry> groups, UsedBlocks used) {
    List<HomeBatch> batches = new ArrayList<>();
    Target last = null;
    for (Target target :
        moves.stream()
            .map(move -> new Target(move, Place.of(groups, move.home())))
            .sorted(BY_STRIPE)
            .toList()) {
      boolean newStripe = last == null || BY_STRIPE.compare(last, target) != 0;
      if (last == null
          || last.place().group() != target.place().group()
          || (newStripe && batches.getLast().stripes == StripeWrite.MAX_STRIPES)) {
        batches.add(new HomeBatch(groups.get(target.place().group()), used));
      }
      batches.getLast().targets.add(target);
      batches.getLast().stripes += newStripe ? 1 : 0;
      last = target;
    }
    return batches;
  }

  /** Takes memory, and returns for each move the block that is to be filled. All are zeros. */
  public Map<Move, MemorySegment> open(Buffers buffers) {
    int columns = geometry.firstPvbns().size();
    buffer = buffers.take(columns * stripes);
    MemorySegment left = buffer;
    for (int start = 0, end = 1; start < targets.size(); start = end++) {
      while (end < targets.size() && stripe(end) - stripe(end - 1) <= 1) {
        end++;
      }
      long bytes = (stripe(end - 1) - stripe(start) + 1) * columns * Blocks.BYTES;
      writes.add(run(targets.subList(start, end), left.asSlice(0, bytes).fill((byte) 0)));
      left = left.asSlice(bytes);
    }
    return slots;
  }

  /** Writes the blocks, and gives the memory back. */
  public CompletableFuture<Void> write(RaidArray array, Buffers buffers) {
    return array.writeAll(writes).thenRun(() -> buffers.give(buffer));
  }

  private long stripe(int index) {
    return targets.get(index).place().stripe();
  }

  private StripeWrite run(List<Target> run, MemorySegment data) {
    Place first = run.getFirst().place();
    int count = (int) (run.getLast().place().stripe() - first.stripe()) + 1;
    var written = new BitSet();
    for (Target target : run) {
      int block =
          target.place().column() * count + (int) (target.place().stripe() - first.stripe());
      written.set(block);
      slots.put(target.move(), Blocks.slice(data, block));
    }
    var partial = new BitSet();
    for (long firstPvbn : geometry.firstPvbns()) {
      partial.or(used.within(firstPvbn + first.stripe(), count));
    }
    return new StripeWrite(
        first.group(), first.stripe(), count, geometry.firstPvbns().size(), data, written, partial);
  }
}
