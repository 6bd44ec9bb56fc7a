package cairn.raid.array;

import cairn.api.node.Events.Severity;
import cairn.raid.format.Buffer;
import cairn.raid.format.Layout;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Writes back the blocks that a solver has put right. Any thread may call it. */
final class Repairs {
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  private final Membership membership;
  private final Map<UUID, Long> reportedAtNanos = new HashMap<>();

  Repairs(Membership membership) {
    this.membership = membership;
  }

  /** Returns how many blocks it wrote. */
  int write(StripeRun run) throws IOException {
    Group group = run.group();
    Batch batch = new Batch(membership);
    int blocks = 0;
    for (int member = 0; member < group.places().size(); member++) {
      batch.add(group.place(member), run.stripes(), run.column(member), run.wrong(member));
      blocks += run.wrong(member).cardinality();
    }
    if (!batch.isEmpty()) {
      batch.writeAndFlush();
      for (int member = 0; member < group.places().size(); member++) {
        Drive drive = group.place(member).source();
        if (drive != null && !drive.isDropped() && !run.wrong(member).isEmpty()) {
          confirm(run, member, drive);
          BitSet proven = (BitSet) run.wrong(member).clone();
          proven.andNot(run.reencoded());
          report(drive, proven, run.stripes());
        }
      }
      reportParity(run);
    }
    membership.settle();
    return blocks;
  }

  /** Rot is the host's or a cable's doing as often as the disk's; not keeping a repair is not. */
  private void confirm(StripeRun run, int member, Drive drive) {
    int stripe = run.wrong(member).nextSetBit(0);
    try (Buffer buffer = Buffer.ofBlocks(1)) {
      drive.read(Layout.offsetBytes(run.stripes().get(stripe)), buffer.memory());
      if (buffer.memory().mismatch(run.block(member, stripe)) >= 0) {
        membership.strike(drive);
      }
    } catch (IOException e) {
      membership.readFailed(drive, e);
    }
  }

  private void report(Drive drive, BitSet stripes, Stripes within) {
    if (!stripes.isEmpty() && isDue(drive.id())) {
      membership.report(
          Severity.WARNING,
          "raid.block.repaired",
          "%d bad blocks on disk %s, from stripe %d, have been repaired from parity;"
                  .formatted(stripes.cardinality(), drive.name(), within.get(stripes.nextSetBit(0)))
              + " scrub the aggregate, and replace the disk if this recurs.");
    }
  }

  private void reportParity(StripeRun run) {
    BitSet stripes = run.reencoded();
    if (!stripes.isEmpty() && isDue(membership.id())) {
      membership.report(
          Severity.WARNING,
          "raid.parity.repaired",
          "the parity of %d stripes of group %d, from stripe %d, has been made again;"
                  .formatted(
                      stripes.cardinality(),
                      run.group().index(),
                      run.stripes().get(stripes.nextSetBit(0)))
              + " it or an unused block was wrong, on a disk that cannot be told.");
    }
  }

  private synchronized boolean isDue(UUID subject) {
    long nowNanos = membership.scheduler().nanoTime();
    reportedAtNanos.values().removeIf(atNanos -> nowNanos - atNanos >= QUIET_NANOS);
    return reportedAtNanos.putIfAbsent(subject, nowNanos) == null;
  }
}
