package cairn.testkit.simulator;

import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Tally.Kind;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The simulator's command line. */
@Command(
    name = "simulate",
    description = "Runs seeds from the first upward until a limit is met; with none, one seed.",
    sortOptions = false)
public final class Main implements Callable<Integer> {
  private static final long NO_LIMIT = Long.MAX_VALUE;
  private static final int PROGRESS_SEEDS = 500;

  @Option(names = "--seed", description = "The first seed (default: 1).")
  private long firstSeed = 1;

  @Option(names = "--seeds", description = "Stop after this many seeds.")
  private long seeds = NO_LIMIT;

  @Option(names = "--cuts", description = "Stop after this many power cuts.")
  private long cuts = NO_LIMIT;

  @Option(names = "--minutes", description = "Stop after this long.")
  private long minutes = NO_LIMIT;

  @Option(names = "--failures", description = "Stop after this many seeds fail (default: 1).")
  private int mostFailures = 1;

  @Option(names = "--threads", description = "Seeds to run at once (default: 1).")
  private int threads = 1;

  @Option(names = "--racing", description = "Run tasks on real threads; a seed does not replay.")
  private boolean racing;

  @Option(names = "--trace", description = "Print each operation, fault and failure in full.")
  private boolean tracing;

  @Option(names = "--help", usageHelp = true, description = "Print this.")
  private boolean help;

  private final AtomicInteger failures = new AtomicInteger();
  private final PrintWriter out;

  Main(PrintWriter out) {
    this.out = out;
  }

  /** Exits with 0 if every seed passed. */
  public static void main(String[] arguments) {
    PrintWriter out = new PrintWriter(System.out, true, System.out.charset());
    System.exit(new CommandLine(new Main(out)).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException {
    long mostSeeds = seeds == NO_LIMIT && cuts == NO_LIMIT && minutes == NO_LIMIT ? 1 : seeds;
    Trace trace = tracing ? text -> out.println(text.get()) : Trace.NONE;
    Simulation.Mode mode = racing ? Simulation.Mode.RACING : Simulation.Mode.SEEDED;
    Campaign campaign = new Campaign(firstSeed, mode, trace, this::report);
    long startNanos = System.nanoTime();
    campaign.run(
        Math.max(1, threads),
        seed -> {
          long cutsSoFar = campaign.tally().get(Kind.POWER_CUTS);
          if (seed != firstSeed && (seed - firstSeed) % PROGRESS_SEEDS == 0) {
            out.printf("at seed %d: %,d power cuts, %s failed%n", seed, cutsSoFar, failures);
          }
          return seed - firstSeed < mostSeeds
              && cutsSoFar < cuts
              && since(startNanos).toMinutes() < minutes
              && failures.get() < mostFailures;
        });
    out.println(campaign.tally());
    out.printf("%s seeds failed, in %d s%n", failures, since(startNanos).toSeconds());
    return failures.get() == 0 ? 0 : 1;
  }

  private void report(long seed, Throwable failure) {
    failures.incrementAndGet();
    out.println("seed " + seed + " FAILED: " + failure);
    if (tracing) {
      failure.printStackTrace(out);
    }
  }

  private static Duration since(long startNanos) {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }
}
