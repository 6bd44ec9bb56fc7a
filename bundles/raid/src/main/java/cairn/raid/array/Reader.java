package cairn.raid.array;

import static cairn.api.raid.StripeWrite.MAX_STRIPES;

import cairn.raid.array.AddressMap.Column;
import cairn.raid.format.Buffer;
import cairn.raid.format.Layout;
import cairn.raid.parity.Checksum;
import cairn.raid.parity.Evidence;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checked reads. One that finds all well takes no lock. Any thread may call it. */
final class Reader {
  private static final Logger LOG = LoggerFactory.getLogger(Reader.class);

  private final Membership membership;
  private final StripeLocks locks;
  private final Repairs repairs;

  Reader(Membership membership, StripeLocks locks, Repairs repairs) {
    this.membership = membership;
    this.locks = locks;
    this.repairs = repairs;
  }

  BitSet read(long firstPvbn, int[] checksums, MemorySegment into) {
    int count = checksums.length;
    Column column = membership.addresses().columnOf(firstPvbn, count);
    long firstStripe = firstPvbn - column.firstPvbn();
    BitSet bad = new BitSet();
    if (readPlainly(column, firstStripe, count, into)) {
      for (int i = 0; i < count; i++) {
        if (Checksum.of(Buffer.blocks(into, i, 1)) != checksums[i]) {
          bad.set(i);
        }
      }
    } else {
      bad.set(0, count);
    }
    for (int start = bad.nextSetBit(0); start >= 0; start = bad.nextSetBit(start + MAX_STRIPES)) {
      int length = bad.previousSetBit(start + MAX_STRIPES - 1) + 1 - start;
      try (var _ = locks.lock(column.group(), firstStripe + start, length);
          StripeRun run =
              StripeRun.read(
                  membership, membership.group(column.group()), firstStripe + start, length)) {
        for (int i = start; i < start + length; i++) {
          if (bad.get(i) && recover(run, i - start, column.member(), checksums[i])) {
            Buffer.blocks(into, i, 1).copyFrom(run.block(column.member(), i - start));
            bad.clear(i);
          }
        }
        writeBack(run);
      }
    }
    return bad;
  }

  BitSet checkParity(int group, long firstStripe, BitSet wanted) {
    BitSet wrong = new BitSet();
    if (wanted.isEmpty() || membership.level().parityDisks() == 0) {
      return wrong;
    }
    try (var _ = locks.lock(group, firstStripe, wanted.length());
        StripeRun run =
            StripeRun.read(membership, membership.group(group), firstStripe, wanted.length())) {
      wanted.stream().filter(stripe -> !run.agrees(stripe)).forEach(wrong::set);
    }
    return wrong;
  }

  private boolean readPlainly(Column column, long firstStripe, int count, MemorySegment into) {
    Place place = membership.group(column.group()).place(column.member());
    Drive drive = place.source();
    if (drive == null || place.readableStripes() < firstStripe + count) {
      return false;
    }
    try {
      drive.read(Layout.offsetBytes(firstStripe), Buffer.blocks(into, 0, count));
      return true;
    } catch (IOException e) {
      if (drive.isGone(e)) {
        membership.fault(drive, e);
      }
      return false;
    }
  }

  private static boolean recover(StripeRun run, int stripe, int member, int checksum) {
    return run.solve(stripe, Evidence.of(member, checksum)).lost() == 0;
  }

  /** The reader has its bytes whether or not the disk will take them back. */
  private void writeBack(StripeRun run) {
    try {
      if (membership.isWritable()) {
        repairs.write(run);
      }
    } catch (IOException e) {
      LOG.warn("A repair could not be written: {}", e.getMessage());
    }
  }
}
