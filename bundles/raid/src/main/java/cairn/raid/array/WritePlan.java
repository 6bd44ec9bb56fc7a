package cairn.raid.array;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.raid.GroupGeometry;
import cairn.api.raid.StripeWrite;
import cairn.raid.format.Buffer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;

/** A checked write, with its stripes sorted into whole and partial. Immutable. */
final class WritePlan {
  /** Without parity, a gap this short is cheaper to pad than to split a write at. */
  private static final int MAX_PADDING_BLOCKS = 16;

  private final StripeWrite write;
  private final Stripes run;
  private final BitSet[] writtenByColumn;
  private final BitSet whole = new BitSet();
  private final BitSet partial;

  WritePlan(StripeWrite write, GroupGeometry group) {
    int stripes = write.stripes();
    int blocks = stripes * write.columns();
    if (stripes < 1
        || stripes > StripeWrite.MAX_STRIPES
        || write.firstStripe() < 0
        || write.firstStripe() > group.stripes() - stripes
        || write.columns() > group.firstPvbns().size()
        || write.written().length() > blocks
        || write.data().byteSize() < (long) blocks * BLOCK_BYTES) {
      throw new IllegalArgumentException("a write does not fit its group: " + write);
    }
    this.write = write;
    run = new Stripes(stripeNumbers());
    writtenByColumn = new BitSet[write.columns()];
    for (int column = 0; column < write.columns(); column++) {
      writtenByColumn[column] = write.written().get(column * stripes, (column + 1) * stripes);
      whole.or(writtenByColumn[column]);
    }
    partial = (BitSet) write.partial().clone();
    partial.and(whole);
    whole.andNot(partial);
  }

  /** Plans writes that are to share a record of the journal. */
  static List<WritePlan> of(List<StripeWrite> writes, List<GroupGeometry> geometry) {
    List<WritePlan> plans = new ArrayList<>();
    long end = 0;
    int stripes = 0;
    for (StripeWrite write : writes) {
      plans.add(new WritePlan(write, geometry.get(write.group())));
      stripes += write.stripes();
      if (write.group() != writes.getFirst().group()
          || write.firstStripe() < end
          || stripes > StripeWrite.MAX_STRIPES) {
        throw new IllegalArgumentException("a write cannot go with those before it: " + write);
      }
      end = write.firstStripe() + write.stripes();
    }
    return plans;
  }

  StripeWrite write() {
    return write;
  }

  Stripes stripes() {
    return run;
  }

  LongStream stripeNumbers() {
    return LongStream.range(write.firstStripe(), write.firstStripe() + write.stripes());
  }

  /** From the first partial stripe to the last, since one read is cheaper than several. */
  LongStream stripesToRead() {
    long first = write.firstStripe();
    return LongStream.range(first + Math.max(0, partial.nextSetBit(0)), first + partial.length());
  }

  /** The stripes with a new block and no live one. */
  BitSet whole() {
    return (BitSet) whole.clone();
  }

  /** The stripes with a new block and a live one. */
  BitSet partial() {
    return (BitSet) partial.clone();
  }

  MemorySegment column(int column) {
    return Buffer.blocks(write.data(), column * write.stripes(), write.stripes());
  }

  MemorySegment block(int column, int stripe) {
    return Buffer.blocks(write.data(), column * write.stripes() + stripe, 1);
  }

  /** The mask of a stripe's new blocks. */
  int written(int stripe) {
    int mask = 0;
    for (int column = 0; column < writtenByColumn.length; column++) {
      mask |= writtenByColumn[column].get(stripe) ? 1 << column : 0;
    }
    return mask;
  }

  /** What a column's disk gets in a group with parity. */
  BitSet withWholeStripes(int column) {
    BitSet chosen = whole();
    chosen.or(writtenByColumn[column]);
    return chosen;
  }

  /** What it gets in a group without. */
  BitSet withShortGaps(int column) {
    BitSet chosen = (BitSet) writtenByColumn[column].clone();
    int gap = chosen.nextClearBit(Math.max(0, chosen.nextSetBit(0)));
    for (int next = chosen.nextSetBit(gap); next >= 0; next = chosen.nextSetBit(gap)) {
      if (next - gap <= MAX_PADDING_BLOCKS && write.partial().get(gap, next).isEmpty()) {
        chosen.set(gap, next);
      }
      gap = chosen.nextClearBit(next);
    }
    return chosen;
  }
}
