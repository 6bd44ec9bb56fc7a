package cairn.raid.array;

import cairn.api.raid.StripeWrite;
import cairn.raid.format.Buffer;
import cairn.raid.format.JournalRecord.Entry;
import cairn.raid.parity.Evidence;
import cairn.raid.parity.Solver.Verdict;
import cairn.raid.parity.Xor;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes runs of stripes with their parity, on the calling thread. Any thread may call it. */
final class Writer {
  private final Membership membership;
  private final StripeLocks locks;
  private final Repairs repairs;
  private final Owner owner;
  private final Journal journal;

  Writer(Membership membership, StripeLocks locks, Repairs repairs, Owner owner) {
    this.membership = membership;
    this.locks = locks;
    this.repairs = repairs;
    this.owner = owner;
    this.journal = new Journal(membership);
  }

  void write(WritePlan plan) throws IOException {
    StripeWrite write = plan.write();
    int[] lost = new int[write.stripes()];
    if (!attempt(plan, null, lost)) {
      // No other write shares these stripes, so the answers stay true while the lock is let go.
      Group group = membership.group(write.group());
      attempt(plan, owner.evidence(group, write.firstStripe(), write.stripes()), lost);
      owner.damaged(group, write.firstStripe(), lost);
    }
  }

  /** Without evidence, it returns false and writes nothing if a stripe disagrees with parity. */
  private boolean attempt(WritePlan plan, Evidence @Nullable [] evidence, int[] lost)
      throws IOException {
    StripeWrite write = plan.write();
    membership.checkWritable();
    try (var _ = locks.lockToWrite(write.group(), write.firstStripe(), write.stripes())) {
      Group group = membership.group(write.group());
      BitSet partial = plan.partial();
      if (group.parities() == 0) {
        writeWithoutParity(group, plan);
      } else if (partial.isEmpty()) {
        writeWithParity(group, plan, null);
      } else {
        int start = partial.nextSetBit(0);
        try (StripeRun old =
            StripeRun.read(
                membership, group, write.firstStripe() + start, partial.length() - start)) {
          if (!heal(plan, old, evidence, lost)) {
            return false;
          }
          repairs.write(old);
          writeWithParity(group, plan, old);
        }
      }
      return true;
    }
  }

  /**
   * A stripe that cannot be explained keeps its disagreement, since new parity is old parity plus
   * the change: the wrong block can still be found and repaired once its checksum is known.
   */
  private static boolean heal(
      WritePlan plan, StripeRun old, Evidence @Nullable [] evidence, int[] lost) {
    for (int stripe : plan.partial().stream().toArray()) {
      int at = index(plan, old, stripe);
      Evidence known = evidence == null ? Evidence.NONE : evidence[stripe];
      Verdict verdict = old.solve(at, known.without(plan.written(stripe)));
      if (evidence == null && !verdict.isClean()) {
        return false;
      }
      lost[stripe] = verdict.lost();
      if (!verdict.consistent() && Integer.bitCount(old.absent(at)) > old.group().parities()) {
        old.encodeAgain(at);
      }
    }
    return true;
  }

  private void writeWithoutParity(Group group, WritePlan plan) throws IOException {
    Batch batch = new Batch(membership);
    long firstStripe = plan.write().firstStripe();
    for (int column = 0; column < plan.write().columns(); column++) {
      batch.add(group.place(column), firstStripe, plan.column(column), plan.withShortGaps(column));
    }
    batch.write();
  }

  private void writeWithParity(Group group, WritePlan plan, @Nullable StripeRun old)
      throws IOException {
    StripeWrite write = plan.write();
    BitSet touched = plan.whole();
    touched.or(plan.partial());
    List<Buffer> parities = buffers(group, write.stripes());
    List<Buffer> payloads = buffers(group, 1 + plan.partial().cardinality());
    try (Buffer zeros = Buffer.ofBlocks(group.columns() > write.columns() ? write.stripes() : 0)) {
      int all = (1 << write.columns()) - 1;
      for (int stripe : plan.whole().stream().toArray()) {
        encode(group, all, column -> plan.block(column, stripe), parities, stripe);
      }
      Batch batch = new Batch(membership);
      for (int member = 0; member < group.places().size(); member++) {
        Place place = group.place(member);
        if (member < write.columns()) {
          batch.add(place, write.firstStripe(), plan.column(member), plan.withWholeStripes(member));
        } else if (member < group.columns()) {
          batch.add(place, write.firstStripe(), zeros.memory().fill((byte) 0), plan.whole());
        } else {
          MemorySegment parity = parities.get(member - group.columns()).memory();
          batch.add(place, write.firstStripe(), parity, touched);
        }
      }
      if (old == null) {
        batch.write();
      } else {
        List<Entry> entries = encodePartial(plan, old, parities, payloads);
        journal.write(group, write.firstStripe(), entries, payloads, batch);
      }
    } finally {
      parities.forEach(Buffer::close);
      payloads.forEach(Buffer::close);
    }
  }

  /** Partial parity is the old parity less the blocks that go; adding the new ones completes it. */
  private static List<Entry> encodePartial(
      WritePlan plan, StripeRun old, List<Buffer> parities, List<Buffer> payloads) {
    Group group = old.group();
    List<Entry> entries = new ArrayList<>();
    for (int stripe : plan.partial().stream().toArray()) {
      int at = index(plan, old, stripe);
      int written = plan.written(stripe);
      entries.add(new Entry(stripe, written));
      encode(group, written, column -> old.block(column, at), payloads, entries.size());
      encode(group, written, column -> plan.block(column, stripe), parities, stripe);
      for (int parity = 0; parity < group.parities(); parity++) {
        MemorySegment kept = payloads.get(parity).block(entries.size());
        Xor.into(kept, old.block(group.columns() + parity, at));
        Xor.into(parities.get(parity).block(stripe), kept);
      }
    }
    return entries;
  }

  /** Puts the parity of some columns, as if the rest were zeros, in one block of each buffer. */
  private static void encode(
      Group group, int columns, IntFunction<MemorySegment> data, List<Buffer> into, int block) {
    @Nullable MemorySegment[] blocks = new MemorySegment[group.places().size()];
    for (int rest = columns; rest != 0; rest &= rest - 1) {
      int column = Integer.numberOfTrailingZeros(rest);
      blocks[column] = data.apply(column);
    }
    for (int parity = 0; parity < group.parities(); parity++) {
      blocks[group.columns() + parity] = into.get(parity).block(block);
    }
    group.parity().encode(blocks);
  }

  private static int index(WritePlan plan, StripeRun run, int stripe) {
    return (int) (plan.write().firstStripe() + stripe - run.firstStripe());
  }

  private static List<Buffer> buffers(Group group, int blocks) {
    return Stream.generate(() -> Buffer.ofBlocks(blocks)).limit(group.parities()).toList();
  }
}
