package cairn.launcher;

import cairn.api.node.Events;
import cairn.api.nvlog.LogService;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.shell.Sizes;
import cairn.disk.DiskShelf;
import cairn.disk.HostFiles;
import cairn.fs.check.Checker;
import cairn.fs.format.Blocks;
import cairn.node.ThreadScheduler;
import cairn.nvlog.FileRingStore;
import cairn.nvlog.RingLogService;
import cairn.raid.RaidManager;
import cairn.raid.parity.Parity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Locale;

/**
 * {@code cairn check}: opens a stopped filer's disks read-only, and runs the checker on each
 * aggregate. A lost disk that parity makes up for is worth a line, but is no inconsistency.
 */
public final class Check {
  /** The size of a new log, of which a check makes none. */
  private static final long LOG_BYTES = 256L << 20;

  private final RaidService raid;
  private final LogService logs;

  private Check(RaidService raid, LogService logs) {
    this.raid = raid;
    this.logs = logs;
  }

  public static void main(String[] arguments) {
    Exit.after(() -> run(new Flags(arguments, "--home").home()));
  }

  private static int run(Path home) throws IOException, Refusal, InterruptedException {
    Path disks = home.resolve("disks");
    if (Files.notExists(disks)) {
      throw new Refusal("there are no disks in " + home + "; name the filer's home with --home");
    }
    Logging.off();
    var random = new SecureRandom();
    try (var _ = HomeLock.shared(home);
        DiskShelf shelf = DiskShelf.open(disks, true, random)) {
      Events events = (_, _, message) -> say(message);
      var raid = new RaidManager(shelf, new ThreadScheduler(), events, Parity.MAX_DATA);
      var rings = new FileRingStore(home.resolve("nvlog"), new HostFiles());
      var check = new Check(raid, new RingLogService(rings, LOG_BYTES, System::nanoTime, random));
      List<RaidService.Found> aggregates = raid.find();
      if (aggregates.isEmpty()) {
        throw new Refusal("no readable disk in " + disks + " belongs to an aggregate");
      }
      boolean consistent = true;
      for (RaidService.Found aggregate : aggregates) {
        consistent &= check.isConsistent(aggregate);
      }
      return consistent ? 0 : 1;
    }
  }

  private boolean isConsistent(RaidService.Found aggregate) {
    String prefix = aggregate.name() + ": ";
    try (RaidArray array = raid.open(aggregate.id(), true)) {
      Checker.Summary summary = Checker.check(array, logs, finding -> say(prefix + finding));
      for (ArrayStatus.Member member : array.status().members()) {
        if (member.health() != ArrayStatus.Health.ONLINE) {
          String health = member.health().name().toLowerCase(Locale.ROOT);
          say(prefix + "disk " + member.disk() + " is " + health);
        }
      }
      say(prefix + verdict(summary) + "; " + extent(summary));
      return summary.isConsistent();
    } catch (IOException e) {
      say(prefix + "cannot be checked: " + e.getMessage());
      return false;
    }
  }

  private static String verdict(Checker.Summary summary) {
    if (summary.isConsistent()) {
      return "consistent";
    }
    boolean onlyParity = summary.findings() == summary.parityFindings();
    return "NOT CONSISTENT, "
        + count(summary.findings(), "finding")
        + (onlyParity ? " that 'aggr scrub' can mend" : "");
  }

  private static String extent(Checker.Summary summary) {
    return "%s, %s and %s at consistency point %d, with %s to replay"
        .formatted(
            count(summary.volumes(), "volume"),
            count(summary.files(), "file"),
            Sizes.format(summary.usedBlocks() * Blocks.BYTES),
            summary.consistencyPoint(),
            count(summary.logRecords(), "log record"));
  }

  private static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** A finding may hold a file's name, and that may hold anything. */
  private static void say(String line) {
    System.out.println(line.replaceAll("\\p{Cc}", "?"));
  }
}
