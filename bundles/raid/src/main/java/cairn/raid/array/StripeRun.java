package cairn.raid.array;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.raid.format.Buffer;
import cairn.raid.format.Layout;
import cairn.raid.parity.Evidence;
import cairn.raid.parity.Solver;
import cairn.raid.parity.Solver.Verdict;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every member of some stripes, in memory. One thread uses it, and holds the stripes' lock. Stripes
 * are named by their index in {@link #stripes}, and a block that could not be had is zeros.
 */
final class StripeRun implements AutoCloseable {
  private final Membership membership;
  private final Group group;
  private final Stripes stripes;
  private final Buffer scratch = Buffer.ofBlocks(Solver.SCRATCH_BYTES / BLOCK_BYTES);
  private final Solver solver;
  private final List<Column> columns;
  private final BitSet reencoded = new BitSet();

  /**
   * One member's blocks.
   *
   * @param absent the stripes whose block was not read
   * @param unreadable those of them that a disk in service should have had
   * @param wrong the stripes whose block on the disk should be replaced by the one in memory
   */
  private record Column(Buffer buffer, BitSet absent, BitSet unreadable, BitSet wrong) {}

  private StripeRun(Membership membership, Group group, Stripes stripes) {
    int count = stripes.count();
    this.membership = membership;
    this.group = group;
    this.stripes = stripes;
    this.solver = new Solver(group.parity(), scratch.memory());
    this.columns =
        Stream.generate(
                () -> new Column(Buffer.ofBlocks(count), new BitSet(), new BitSet(), new BitSet()))
            .limit(group.places().size())
            .toList();
  }

  static StripeRun read(Membership membership, Group group, long firstStripe, int count) {
    return read(membership, group, Stripes.run(firstStripe, count));
  }

  static StripeRun read(Membership membership, Group group, Stripes stripes) {
    return read(membership, group, stripes, -1);
  }

  /** Reads only the members in a mask. The others are absent. */
  static StripeRun read(Membership membership, Group group, Stripes stripes, int members) {
    StripeRun run = new StripeRun(membership, group, stripes);
    Fanout.each(
        membership.scheduler(),
        IntStream.range(0, group.places().size()).boxed().toList(),
        member -> run.readColumn(member, (members >> member & 1) != 0));
    return run;
  }

  Group group() {
    return group;
  }

  Stripes stripes() {
    return stripes;
  }

  MemorySegment column(int member) {
    return columns.get(member).buffer().memory();
  }

  MemorySegment block(int member, int stripe) {
    return columns.get(member).buffer().block(stripe);
  }

  /** The members of a stripe that were not read. */
  int absent(int stripe) {
    int mask = 0;
    for (int member = 0; member < columns.size(); member++) {
      mask |= columns.get(member).absent().get(stripe) ? 1 << member : 0;
    }
    return mask;
  }

  /** The stripes in which a member has been found wrong and is now right in memory. */
  BitSet wrong(int member) {
    return columns.get(member).wrong();
  }

  /** The stripes whose parity was made again, with no one disk to blame. */
  BitSet reencoded() {
    return reencoded;
  }

  boolean agrees(int stripe) {
    return solver.agrees(blocks(stripe), absent(stripe));
  }

  Verdict solve(int stripe, Evidence evidence) {
    Verdict verdict = solver.solve(blocks(stripe), absent(stripe), evidence);
    for (int member = 0; verdict.consistent() && member < columns.size(); member++) {
      Column column = columns.get(member);
      if (((verdict.corrected() | verdict.reencoded()) >> member & 1) != 0
          || column.unreadable().get(stripe)) {
        column.wrong().set(stripe);
      }
    }
    reencoded.set(stripe, verdict.reencoded() != 0);
    return verdict;
  }

  /** Keeps what was solved in a stripe from being written back. */
  void leaveAlone(int stripe) {
    columns.forEach(column -> column.wrong().clear(stripe));
    reencoded.clear(stripe);
  }

  /** Takes a stripe's data as it stands, and makes its parity in memory agree. */
  void encodeAgain(int stripe) {
    solver.encodeAgain(blocks(stripe));
  }

  @Override
  public void close() {
    scratch.close();
    columns.forEach(column -> column.buffer().close());
  }

  private MemorySegment[] blocks(int stripe) {
    MemorySegment[] blocks = new MemorySegment[columns.size()];
    for (int member = 0; member < blocks.length; member++) {
      blocks[member] = block(member, stripe);
    }
    return blocks;
  }

  private void readColumn(int member, boolean wanted) {
    Place place = group.place(member);
    Column column = columns.get(member);
    Drive drive = place.source();
    int readable = stripes.below(place.readableStripes());
    column.absent().set(0, stripes.count());
    if (wanted && drive != null && !drive.isDropped() && readable > 0) {
      try {
        drive.readAll(stripes.extents(column.buffer().memory(), column.absent().get(0, readable)));
        column.absent().clear(0, readable);
      } catch (IOException e) {
        membership.readFailed(drive, e);
        readBlockByBlock(drive, column, readable);
      }
    }
    column.absent().stream().forEach(stripe -> column.buffer().block(stripe).fill((byte) 0));
  }

  private void readBlockByBlock(Drive drive, Column column, int readable) {
    for (int stripe = 0; stripe < readable; stripe++) {
      if (drive.isDropped() || membership.isFatal(drive)) {
        return;
      }
      try {
        drive.read(Layout.offsetBytes(stripes.get(stripe)), column.buffer().block(stripe));
        column.absent().clear(stripe);
      } catch (IOException e) {
        column.unreadable().set(stripe);
        if (drive.isGone(e)) {
          membership.fault(drive, e);
        }
      }
    }
  }
}
