package cairn.testkit.simulator;

import cairn.testkit.model.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;

/** Runs seed after seed, on any number of threads. */
public final class Campaign {
  private final Tally tally = new Tally();
  private final AtomicLong nextSeed;
  private final Simulation.Mode mode;
  private final Trace trace;
  private final BiConsumer<Long, Throwable> failures;

  /** Prepares to run from a seed upward. Failures are told on the thread that met them. */
  public Campaign(
      long firstSeed, Simulation.Mode mode, Trace trace, BiConsumer<Long, Throwable> failures) {
    nextSeed = new AtomicLong(firstSeed);
    this.mode = mode;
    this.trace = trace;
    this.failures = failures;
  }

  public Tally tally() {
    return tally;
  }

  /** Runs for as long as the next seed is wanted. */
  public void run(int threads, LongPredicate wanted) throws InterruptedException {
    List<Thread> workers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      workers.add(Thread.ofPlatform().name("simulator-" + i).start(() -> work(wanted)));
    }
    for (Thread worker : workers) {
      worker.join();
    }
  }

  private void work(LongPredicate wanted) {
    while (true) {
      long seed = nextSeed.getAndIncrement();
      if (!wanted.test(seed)) {
        return;
      }
      try {
        new Simulation(seed, mode, trace, tally).run();
      } catch (RuntimeException | Error failure) {
        failures.accept(seed, failure);
      }
    }
  }
}
