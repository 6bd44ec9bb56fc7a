package cairn.testkit.simulator;

import static cairn.testkit.simulator.Machine.NO_CUT;

import cairn.api.fs.Trait;
import cairn.api.layout.Outcome;
import cairn.api.storage.VolumeInfo;
import cairn.fs.format.AggregateSnapshot;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.model.Client;
import cairn.testkit.model.Client.Stop;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Filling;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Salvage;
import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Tally.Kind;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** One seed: a machine is made, lives and dies many times, and is at last emptied or wrecked. */
public final class Simulation {
  /** How background tasks run. */
  public enum Mode {
    /** One at a time, so that the seed replays. */
    SEEDED,
    /** On real threads, so that they race. */
    RACING
  }

  private static final List<Outcome> COUNTED =
      List.of(Outcome.IN_PLACE, Outcome.DISPLACED, Outcome.IN_ORDER, Outcome.DENSE, Outcome.LOCKED);

  private final Dice dice;
  private final Plan plan;
  private final Trace trace;
  private final Tally tally;
  private final Machine machine;
  private final Faults faults;
  private final Recovery recovery;
  private final Client client;
  private final Filling filling;

  /** Prepares the run of a seed. */
  public Simulation(long seed, Mode mode, Trace trace, Tally tally) {
    this.trace = trace;
    this.tally = tally;
    dice = new Dice(seed);
    plan = Plan.draw(dice);
    machine = new Machine(plan, mode, dice, trace, tally);
    faults = new Faults(machine, plan, dice, trace, tally);
    recovery = new Recovery(machine, faults, plan, dice, trace, tally);
    client = new Client(machine, dice, plan.profile(), trace);
    filling = new Filling(client, machine);
  }

  /**
   * Runs with power cuts and faults.
   *
   * @throws Mismatch if the filer breaks a promise
   */
  public void run() {
    try {
      format();
      for (int life = 0; life < plan.lives(); life++) {
        Stop stop = live();
        recovery.after(stop);
        verify(stop);
        if (dice.percent(plan.repairPercent())) {
          faults.repair();
        }
      }
      faults.repair();
      client.compare();
      readAggregateSnapshots();
      if (dice.percent(30)) {
        wreck();
      } else {
        empty();
      }
      count();
    } finally {
      machine.cutPower();
    }
  }

  /** Runs so many operations on sound hardware that keeps its power, comparing as it goes. */
  public void runWithoutFaults(int operations) {
    format();
    for (int sent = 0; sent < operations; sent++) {
      sendOne();
      if (dice.percent(1)) {
        client.compare();
      }
    }
    client.compare();
    machine.halt();
    recovery.check();
    machine.boot(NO_CUT);
    verify(Stop.HALT);
    empty();
    count();
  }

  /** A cut while an aggregate is made leaves all of it, or only spares. */
  private void format() {
    trace.line(plan::toString);
    List<String> disks = machine.hardware.disks().stream().map(SimulatedDisk::name).toList();
    if (dice.percent(10)) {
      try {
        createAggregate(disks, dice.between(0, 30 * disks.size()));
      } catch (PowerOff _) {
        trace.line(() -> "the power goes in aggr create");
      }
    }
    createAggregate(disks, NO_CUT);
    faults.survey();
    filling.ensureVolume(plan.volumeBytes());
    if (plan.profile().layout() && dice.percent(70)) {
      filling.markVolumes();
    }
    if (plan.shortage() == Plan.Shortage.HOST) {
      machine.limitHost(dice.skewed(4 << 20));
    }
  }

  private void createAggregate(List<String> disks, long operations) {
    machine.boot(operations);
    if (machine.aggregates().list().isEmpty()) {
      machine.work(() -> machine.aggregates().create(Filer.AGGREGATE, plan.level(), disks, false));
    }
  }

  /** Serves until the machine stops, one way or another. */
  private Stop live() {
    int ending = dice.between(0, 19);
    boolean halting = false;
    try {
      if (plan.shortage() != Plan.Shortage.NONE && dice.percent(50)) {
        filling.ensureVolume(plan.volumeBytes());
        filling.fill();
      }
      serve(dice.skewed(plan.longestLifeOperations()));
      countOutcomes();
      if (ending < 15) {
        serveUntilCut();
      } else if (ending < 17) {
        serveThroughFailedFlush();
      } else if (ending < 18) {
        client.drain();
        halting = true;
        machine.hardware.cutPowerAfter(dice.percent(50) ? dice.skewed(200) : NO_CUT);
        trace.line(() -> "halt");
        machine.halt();
        tally.count(Kind.HALTS);
        return Stop.HALT;
      }
    } catch (PowerOff _) {
      trace.line(() -> "the power goes at operation " + machine.hardware.operations());
    }
    machine.switchOff();
    client.disconnect();
    boolean losesLog = !halting && !machine.mayFail() && dice.percent(4);
    return losesLog ? Stop.LOST_LOG : Stop.POWER_CUT;
  }

  /** Half of the cuts are aimed at the next few writes, and half fall anywhere in a longer run. */
  private void serveUntilCut() {
    int range = 25 * plan.hardware().disks();
    machine.hardware.cutPowerAfter(dice.percent(50) ? dice.skewed(range) : dice.between(0, range));
    if (plan.troublePerMille() > 0 && dice.percent(40)) {
      faults.trouble();
    }
    serve(100);
  }

  /** If that stops the aggregate, it is sometimes started again without a boot. */
  private void serveThroughFailedFlush() {
    faults.failFlushForGood();
    serve(30);
    client.drain();
    if (machine.aggregate().problem() != null && dice.percent(50)) {
      trace.line(() -> "aggr online");
      faults.calm();
      machine.work(() -> machine.aggregates().online(Filer.AGGREGATE, false));
      verify(Stop.POWER_CUT);
    }
  }

  private void serve(int operations) {
    for (int sent = 0; sent < operations && !client.isStopped(); sent++) {
      sendOne();
      if (!machine.mayFail() && dice.between(0, 999) < plan.troublePerMille()) {
        faults.trouble();
      }
    }
  }

  private void sendOne() {
    if (dice.between(0, 999) < plan.policyPerMille()) {
      String change = machine.advisers.change();
      trace.line(() -> change);
      tally.count(Kind.POLICY_CHANGES);
    }
    client.sendAny();
    machine.step(dice.percent(plan.idlePercent()) ? dice.skewed(30) : 0);
    if (dice.percent(2)) {
      machine.pass(Duration.ofMillis(dice.skewed(20_000)));
    }
    client.collect();
    faults.checkScrubs();
  }

  private void verify(Stop stop) {
    tally.add(Kind.CUTS_THAT_DROPPED_CHANGES, client.verify(stop) > 0 ? 1 : 0);
    tally.add(Kind.ACLS_READ_BACK, client.filesWith(Trait.HAS_ACL));
    tally.add(Kind.FILES_WITH_STREAMS_READ_BACK, client.filesWith(Trait.HAS_STREAMS));
    faults.survey();
  }

  private void readAggregateSnapshots() {
    if (machine.aggregateSnapshots().list(Filer.AGGREGATE).isEmpty()) {
      return;
    }
    machine.halt();
    for (AggregateSnapshot snapshot : machine.inspect((array, _) -> SnapshotMount.all(array))) {
      machine.bootInto(snapshot);
      client.compareAggregateSnapshot(snapshot.label().name());
      tally.count(Kind.AGGREGATE_SNAPSHOTS_MOUNTED);
    }
    machine.boot(NO_CUT);
  }

  private void empty() {
    filling.empty();
    machine.halt();
    recovery.check();
  }

  /** Clients may get I/O errors, but never wrong bytes, and the rest goes on working. */
  private void wreck() {
    machine.halt();
    machine.damage();
    Wreck.cause(machine, dice, trace);
    tally.count(Kind.WRECKS);
    machine.boot(NO_CUT);
    String problem = machine.aggregate().problem();
    if (problem != null) {
      Mismatch.require(problem.contains("table of volumes"), "it does not serve: " + problem);
      return;
    }
    Salvage.readEverything(client);
    for (int sent = 0; sent < 100; sent++) {
      sendOne();
    }
    client.drain();
    machine.work(machine.aggregates()::sync);
    machine.halt();
    machine.check(_ -> {});
    machine.boot(NO_CUT);
    Mismatch.same("the aggregate's problem", null, machine.aggregate().problem());
    Salvage.readEverything(client);
  }

  /** The filer's own counts, which begin again at each boot and die with it. */
  private void countOutcomes() {
    for (VolumeInfo volume : machine.volumes().list()) {
      Map<Outcome, Long> counts = machine.layouts().outcomes(volume.root().volumeId());
      for (Outcome outcome : COUNTED) {
        tally.add(Kind.valueOf("BLOCKS_" + outcome), counts.getOrDefault(outcome, 0L));
      }
    }
  }

  private void count() {
    tally.count(Kind.SEEDS);
    tally.add(Kind.OPERATIONS, client.operations());
    tally.add(Kind.ERRORS_SEEN_BY_CLIENTS, client.errors());
    tally.add(Kind.OVERWRITES_SEEN_IN_PLACE, client.overwritesSeenInPlace());
    tally.add(Kind.REFUSALS_FOR_SPACE, client.refusalsForSpace());
  }
}
