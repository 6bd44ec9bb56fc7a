package cairn.raid.array;

import cairn.api.raid.StripeWrite;
import cairn.raid.format.Buffer;
import cairn.raid.parity.Evidence;
import cairn.raid.parity.Solver.Verdict;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes runs of stripes with their parity, on the calling thread. Any thread may call it. */
final class Writer {
  /** What the file system knows of the stripes of one run, and what it is to be told. */
  private record Inquiry(Evidence[] evidence, int[] lost) {}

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

  /** The runs are of one group, in order, and fit one record of the journal together. */
  void write(List<WritePlan> plans) throws IOException {
    if (attempt(plans, null)) {
      return;
    }
    // No other write shares these stripes, so the answers stay true while the lock is let go.
    Group group = membership.group(plans.getFirst().write().group());
    List<Inquiry> inquiries = new ArrayList<>();
    for (WritePlan plan : plans) {
      StripeWrite write = plan.write();
      Evidence[] evidence = owner.evidence(group, write.firstStripe(), write.stripes());
      inquiries.add(new Inquiry(evidence, new int[write.stripes()]));
    }
    attempt(plans, inquiries);
    for (int run = 0; run < plans.size(); run++) {
      owner.damaged(group, plans.get(run).write().firstStripe(), inquiries.get(run).lost());
    }
  }

  /** Without inquiries, it returns false and writes nothing if a stripe disagrees with parity. */
  private boolean attempt(List<WritePlan> plans, @Nullable List<Inquiry> inquiries)
      throws IOException {
    int groupIndex = plans.getFirst().write().group();
    var all = new Stripes(plans.stream().flatMapToLong(WritePlan::stripeNumbers));
    var needed = new Stripes(plans.stream().flatMapToLong(WritePlan::stripesToRead));
    membership.checkWritable();
    try (var _ = locks.lockToWrite(groupIndex, all)) {
      Group group = membership.group(groupIndex);
      if (group.parities() == 0) {
        writeWithoutParity(group, plans);
      } else if (needed.count() == 0) {
        writeWithParity(group, plans, all, null);
      } else {
        try (StripeRun old = StripeRun.read(membership, group, needed)) {
          for (int run = 0; run < plans.size(); run++) {
            if (!heal(plans.get(run), old, inquiries == null ? null : inquiries.get(run))) {
              return false;
            }
          }
          repairs.write(old);
          writeWithParity(group, plans, all, old);
        }
      }
      return true;
    }
  }

  /**
   * A stripe that cannot be explained keeps its disagreement, since new parity is old parity plus
   * the change: the wrong block can still be found and repaired once its checksum is known.
   */
  private static boolean heal(WritePlan plan, StripeRun old, @Nullable Inquiry inquiry) {
    for (int stripe : plan.partial().stream().toArray()) {
      int at = old.stripes().indexOf(plan.write().firstStripe() + stripe);
      Evidence known = inquiry == null ? Evidence.NONE : inquiry.evidence()[stripe];
      Verdict verdict = old.solve(at, known.without(plan.written(stripe)));
      if (inquiry != null) {
        inquiry.lost()[stripe] = verdict.lost();
      } else if (!verdict.isClean()) {
        return false;
      }
      if (!verdict.consistent() && Integer.bitCount(old.absent(at)) > old.group().parities()) {
        old.encodeAgain(at);
      }
    }
    return true;
  }

  private void writeWithoutParity(Group group, List<WritePlan> plans) throws IOException {
    Batch batch = new Batch(membership);
    for (WritePlan plan : plans) {
      for (int column = 0; column < plan.write().columns(); column++) {
        batch.add(
            group.place(column), plan.stripes(), plan.column(column), plan.withShortGaps(column));
      }
    }
    batch.write();
  }

  private void writeWithParity(
      Group group, List<WritePlan> plans, Stripes all, @Nullable StripeRun old) throws IOException {
    boolean widened = plans.stream().anyMatch(plan -> plan.write().columns() < group.columns());
    try (var parity = new NewParity(group, all, old == null ? 0 : old.stripes().count());
        Buffer zeros = Buffer.ofBlocks(widened ? all.count() : 0)) {
      zeros.memory().fill((byte) 0);
      Batch batch = new Batch(membership);
      for (WritePlan plan : plans) {
        parity.addWhole(plan);
        if (old != null) {
          parity.addPartial(plan, old);
        }
        for (int column = 0; column < group.columns(); column++) {
          Place place = group.place(column);
          if (column < plan.write().columns()) {
            batch.add(place, plan.stripes(), plan.column(column), plan.withWholeStripes(column));
          } else {
            batch.add(place, plan.stripes(), zeros.memory(), plan.whole());
          }
        }
      }
      parity.addTo(batch);
      if (old == null) {
        batch.write();
      } else {
        journal.write(group, parity.entries(), parity.payloads(), batch);
      }
    }
  }
}
