package cairn.testkit.simulator;

import cairn.api.fs.FileService;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Waiter;
import cairn.fs.check.Checker;
import cairn.fs.format.Blocks;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The real stack on simulated hardware, through all of its boots. Whatever lets it work throws
 * {@link PowerOff} once the power has gone.
 */
final class Machine implements Filer, Waiter {
  /** A call into the stack. */
  @FunctionalInterface
  interface Action {
    void run() throws IOException;
  }

  private record Boot(SimulatedHardware.Stack stack, Storage storage) {}

  final SimulatedHardware hardware;
  private final Plan plan;
  private final Dice dice;
  private final Trace trace;
  private @Nullable Boot boot;
  private boolean mayFail;
  private boolean hostFull;

  Machine(Plan plan, Dice dice, Trace trace) {
    this.plan = plan;
    this.dice = dice;
    this.trace = trace;
    hardware = new SimulatedHardware(dice.anyLong(), plan.hardware());
  }

  /** Switches on, and recovers. The power goes again after this many writes and flushes. */
  void boot(long operations) {
    SimulatedHardware.Stack stack = hardware.boot();
    hardware.cutPowerAfter(operations);
    Environment environment =
        new Environment(
            stack.scheduler(),
            (severity, code, message) -> {
              trace.line(() -> "event " + code + ": " + message);
              stack.events().report(severity, code, message);
            },
            dice.split(),
            plan.tuning(),
            this);
    Storage storage = new Storage(stack.raid(), stack.logs(), environment);
    boot = new Boot(stack, storage);
    mayFail = false;
    work(storage::start);
  }

  void halt() {
    work(current().storage()::close);
  }

  /** Runs the checker on the stopped machine. */
  Checker.Summary check(Consumer<String> findings) {
    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    try {
      List<RaidService.Found> found = stack.raid().find();
      Mismatch.same("the number of arrays", 1, found.size());
      try (RaidArray array = stack.raid().open(found.getFirst().id(), true)) {
        int windowBlocks = dice.percent(10) ? Blocks.BITS : 1 << 24;
        return Checker.check(array, stack.logs(), findings, windowBlocks);
      }
    } catch (IOException e) {
      throw new Mismatch("the checker could not run: " + e.getMessage(), e);
    }
  }

  /** Runs a few of the tasks that are ready. */
  void step(int tasks) {
    work(
        () -> {
          int left = tasks;
          while (left > 0 && powered() && stack().scheduler().step()) {
            left--;
          }
        });
  }

  /** Lets timers fall due, but leaves what they start unfinished. */
  void pass(Duration time) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    stack().scheduler().schedule(time, () -> over.complete(true));
    await(over);
  }

  void runUntil(BooleanSupplier condition) {
    work(() -> stack().scheduler().runUntil(() -> !powered() || condition.getAsBoolean()));
  }

  /** Does something in the stack, which may fail in any way once its devices are gone. */
  void work(Action action) {
    try {
      action.run();
    } catch (IOException | RuntimeException e) {
      if (powered()) {
        throw new Mismatch(e.toString(), e);
      }
    }
    if (!powered()) {
      throw new PowerOff();
    }
  }

  @Override
  public <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  SimulatedHardware.Stack stack() {
    return current().stack();
  }

  AggregateInfo aggregate() {
    List<AggregateInfo> all = aggregates().list();
    Mismatch.same("the number of aggregates", 1, all.size());
    return all.getFirst();
  }

  ArrayStatus status() {
    return Objects.requireNonNull(aggregate().raid());
  }

  /** Until the next boot, clients may get errors. */
  void allowFailure() {
    mayFail = true;
  }

  void limitHost(long freeBytes) {
    hardware.setHostFreeBytes(freeBytes);
    hostFull = true;
  }

  /** Lets an administrator make room on the host for the time that something takes. */
  void withHostSpace(Runnable action) {
    hardware.setHostFreeBytes(Long.MAX_VALUE);
    try {
      action.run();
    } finally {
      hardware.setHostFreeBytes(hostFull ? dice.skewed(1 << 20) : Long.MAX_VALUE);
    }
  }

  private Boot current() {
    return Objects.requireNonNull(boot);
  }

  @Override
  public FileService files() {
    return current().storage().files();
  }

  @Override
  public Volumes volumes() {
    return current().storage().volumes();
  }

  @Override
  public Aggregates aggregates() {
    return current().storage().aggregates();
  }

  @Override
  public VolumeSettings settings() {
    return current().storage().settings();
  }

  @Override
  public boolean powered() {
    return hardware.hasPower();
  }

  @Override
  public boolean mayFail() {
    return mayFail;
  }

  @Override
  public boolean hostFull() {
    return hostFull;
  }
}
