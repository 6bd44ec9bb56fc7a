package cairn.raid.array;

import cairn.raid.format.Buffer;
import cairn.raid.format.JournalRecord.Entry;
import cairn.raid.parity.Xor;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parity of one write, and what the journal needs of it. One thread uses it. */
final class NewParity implements AutoCloseable {
  private final Group group;
  private final Stripes stripes;
  private final List<Buffer> parities;
  private final List<Buffer> payloads;
  private final List<Entry> entries = new ArrayList<>();
  private final BitSet made = new BitSet();

  NewParity(Group group, Stripes stripes, int mostPartialStripes) {
    this.group = group;
    this.stripes = stripes;
    parities = buffers(group, stripes.count());
    payloads = buffers(group, 1 + mostPartialStripes);
  }

  void addWhole(WritePlan plan) {
    int first = stripes.indexOf(plan.write().firstStripe());
    int all = (1 << plan.write().columns()) - 1;
    for (int stripe : plan.whole().stream().toArray()) {
      encode(all, column -> plan.block(column, stripe), parities, first + stripe);
      made.set(first + stripe);
    }
  }

  /** Partial parity is the old parity less the blocks that go; adding the new ones completes it. */
  void addPartial(WritePlan plan, StripeRun old) {
    int first = stripes.indexOf(plan.write().firstStripe());
    for (int stripe : plan.partial().stream().toArray()) {
      long number = plan.write().firstStripe() + stripe;
      int at = old.stripes().indexOf(number);
      int written = plan.written(stripe);
      entries.add(new Entry(number, written));
      encode(written, column -> old.block(column, at), payloads, entries.size());
      encode(written, column -> plan.block(column, stripe), parities, first + stripe);
      for (int parity = 0; parity < group.parities(); parity++) {
        MemorySegment kept = payloads.get(parity).block(entries.size());
        Xor.into(kept, old.block(group.columns() + parity, at));
        Xor.into(parities.get(parity).block(first + stripe), kept);
      }
      made.set(first + stripe);
    }
  }

  void addTo(Batch batch) {
    for (int parity = 0; parity < group.parities(); parity++) {
      batch.add(group.parityPlaces().get(parity), stripes, parities.get(parity).memory(), made);
    }
  }

  List<Entry> entries() {
    return entries;
  }

  /** For each parity: a spare block, then the partial parity of each entry. */
  List<Buffer> payloads() {
    return payloads;
  }

  @Override
  public void close() {
    parities.forEach(Buffer::close);
    payloads.forEach(Buffer::close);
  }

  /** Puts the parity of some columns, as if the rest were zeros, in one block of each buffer. */
  private void encode(int columns, IntFunction<MemorySegment> data, List<Buffer> into, int block) {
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

  private static List<Buffer> buffers(Group group, int blocks) {
    return Stream.generate(() -> Buffer.ofBlocks(blocks)).limit(group.parities()).toList();
  }
}
