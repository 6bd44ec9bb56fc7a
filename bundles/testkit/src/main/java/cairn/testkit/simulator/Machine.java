package cairn.testkit.simulator;

import cairn.api.disk.Disks;
import cairn.api.fs.FileService;
import cairn.api.layout.FileLayouts;
import cairn.api.node.Events;
import cairn.api.nvlog.LogService;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.api.sharing.BlockSharing;
import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Luns;
import cairn.api.storage.Qtrees;
import cairn.api.storage.Quotas;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Waiter;
import cairn.fs.check.Checker;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import cairn.fs.service.Storage;
import cairn.raid.RaidManager;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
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

  /** A look at a stopped machine. */
  @FunctionalInterface
  interface Inspection<T> {
    T of(RaidArray array, LogService logs) throws IOException;
  }

  private record Boot(Disks disks, RaidManager raid, Engine engine, Storage storage) {}

  /** As a number of writes and flushes: more than there will be. */
  static final long NO_CUT = Long.MAX_VALUE;

  final SimulatedHardware hardware;
  final Advisers advisers;
  private final Plan plan;
  private final Simulation.Mode mode;
  private final Dice dice;
  private final Trace trace;
  private final Tally tally;
  private @Nullable Boot boot;
  private boolean mayFail;
  private boolean damaged;
  private boolean hostFull;

  Machine(Plan plan, Simulation.Mode mode, Dice dice, Trace trace, Tally tally) {
    this.plan = plan;
    this.mode = mode;
    this.dice = dice;
    this.trace = trace;
    this.tally = tally;
    advisers = new Advisers(new Dice(dice.anyLong()));
    hardware = new SimulatedHardware(dice.anyLong(), plan.hardware());
  }

  /** Switches on, and recovers. The power goes again after this many writes and flushes. */
  void boot(long operations) {
    switchOff();
    SimulatedHardware.Stack stack = hardware.boot();
    hardware.cutPowerAfter(operations);
    start(stack, UnaryOperator.identity());
  }

  /** Serves an aggregate snapshot in the place of the aggregate, in a boot that cannot write. */
  void bootInto(AggregateSnapshot snapshot) {
    switchOff();
    start(hardware.bootReadOnly(), raid -> SnapshotMount.of(raid, snapshot));
  }

  private void start(SimulatedHardware.Stack stack, UnaryOperator<RaidService> view) {
    Engine engine =
        switch (mode) {
          case SEEDED -> new SeededEngine(stack.scheduler(), this::powered);
          case RACING -> new ThreadedEngine(stack.scheduler().now(), this::powered);
        };
    Events events = (_, code, message) -> hear(code, message);
    int groupDataDisks = plan.hardware().groupDataDisks();
    var raid = new RaidManager(stack.disks(), engine.scheduler(), events, groupDataDisks);
    var environment =
        new Environment(engine.scheduler(), events, dice.split(), plan.tuning(), this);
    var storage = new Storage(view.apply(raid), stack.logs(), environment);
    boot = new Boot(stack.disks(), raid, engine, storage);
    mayFail = false;
    advisers.boot(storage.policies());
    work(storage::start);
  }

  private void hear(String code, String message) {
    trace.line(() -> "event " + code + ": " + message);
    if (code.equals("fs.policy.failed")) {
      tally.count(Tally.Kind.POLICIES_SET_ASIDE);
      advisers.failed();
    }
  }

  void halt() {
    work(current().storage()::close);
  }

  /** Stops the stack where it is. What becomes of its unflushed writes is still open. */
  void switchOff() {
    hardware.cutPowerAfter(0);
    if (boot != null) {
      boot.engine().stop();
    }
  }

  void cutPower() {
    switchOff();
    hardware.cutPower();
  }

  /** The next boot, or inspection, sees the unflushed writes, which are still not safe. */
  void kill() {
    switchOff();
    hardware.killProcess();
  }

  /** Runs the checker, sometimes in several passes. */
  Checker.Summary check(Consumer<String> findings) {
    var limits =
        new Checker.Limits(dice.percent(10) ? Blocks.BITS : 1 << 24, dice.among(0, 1, 99, 99));
    return inspect(
        (array, logs) -> {
          boolean settled = RootRecord.decode(array.root()).maps().moveList().isEmpty();
          tally.add(Tally.Kind.CUTS_BETWEEN_TWO_ROOTS, settled ? 0 : 1);
          return Checker.check(array, logs, findings, limits);
        });
  }

  /** Stops the stack, and opens the array in a boot that cannot write. */
  <T> T inspect(Inspection<T> inspection) {
    switchOff();
    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    try {
      List<RaidService.Found> found = stack.raid().find();
      Mismatch.same("the number of arrays", 1, found.size());
      try (RaidArray array = stack.raid().open(found.getFirst().id(), true)) {
        return inspection.of(array, stack.logs());
      }
    } catch (IOException e) {
      throw new Mismatch("the stopped array cannot be read: " + e.getMessage(), e);
    }
  }

  /** Runs a few of the tasks that are ready. */
  void step(int tasks) {
    work(() -> current().engine().step(tasks));
  }

  /** Lets timers fall due, but leaves what they start unfinished. */
  void pass(Duration time) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    current().engine().scheduler().schedule(time, () -> over.complete(true));
    await(over);
  }

  void runUntil(BooleanSupplier condition) {
    work(() -> current().engine().runUntil(() -> !powered() || condition.getAsBoolean()));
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
    requirePower();
  }

  private void requirePower() {
    if (!powered()) {
      throw new PowerOff();
    }
  }

  @Override
  public <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  Disks disks() {
    return current().disks();
  }

  RaidManager raid() {
    return current().raid();
  }

  AggregateInfo aggregate() {
    List<AggregateInfo> all = aggregates().list();
    requirePower();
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

  /** From now on some blocks are lost for good. */
  void damage() {
    damaged = true;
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
  public SnapshotStore snapshots() {
    return current().storage().snapshots();
  }

  @Override
  public AggregateSnapshotStore aggregateSnapshots() {
    return current().storage().aggregateSnapshots();
  }

  @Override
  public BlockSharing sharing() {
    return current().storage().sharing();
  }

  @Override
  public Qtrees qtrees() {
    return current().storage().qtrees();
  }

  @Override
  public Quotas quotas() {
    return current().storage().quotas();
  }

  @Override
  public FileLayouts layouts() {
    return current().storage().layouts();
  }

  @Override
  public Luns luns() {
    return current().storage().luns();
  }

  @Override
  public long policyEra() {
    return advisers.era();
  }

  @Override
  public CompletableFuture<Void> afterTasks(int tasks) {
    CompletableFuture<Void> later = CompletableFuture.completedFuture(null);
    for (int i = 0; i < tasks; i++) {
      later = later.thenRunAsync(() -> {}, current().engine().scheduler());
    }
    return later;
  }

  @Override
  public void skipTo(Instant time) {
    Engine engine = current().engine();
    work(() -> engine.skip(Duration.between(engine.scheduler().now(), time)));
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
  public boolean damaged() {
    return damaged;
  }

  @Override
  public boolean hostFull() {
    return hostFull;
  }
}
