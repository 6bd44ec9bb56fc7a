package cairn.testkit.simulator;

import cairn.api.raid.ScrubResult;
import cairn.fs.check.Checker;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.model.Client;
import cairn.testkit.model.Client.Stop;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Filling;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Tally.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One seed: a machine is made, lives and dies many times, is emptied, and is halted. */
public final class Simulation {
  private static final long NEVER = Long.MAX_VALUE;

  private final Dice dice;
  private final Plan plan;
  private final Trace trace;
  private final Tally tally;
  private final Machine machine;
  private final Faults faults;
  private final Client client;
  private final Filling filling;
  private final List<ScrubResult> scrubs = new ArrayList<>();

  /** Prepares the run of a seed. */
  public Simulation(long seed, Trace trace, Tally tally) {
    this.trace = trace;
    this.tally = tally;
    dice = new Dice(seed);
    plan = Plan.draw(dice);
    machine = new Machine(plan, dice, trace);
    faults = new Faults(machine, plan, dice, trace, tally);
    client = new Client(machine, dice, plan.profile(), trace);
    filling = new Filling(client, machine);
  }

  /**
   * Runs with power cuts and faults.
   *
   * @throws Mismatch if the filer breaks a promise
   */
  public void run() {
    format();
    for (int life = 0; life < plan.lives(); life++) {
      recover(live());
    }
    finish();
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
    recover(Stop.HALT, false);
    finish();
  }

  /** A cut while an aggregate is made leaves all of it, or only spares. */
  private void format() {
    trace.line(plan::toString);
    List<String> disks = machine.hardware.disks().stream().map(SimulatedDisk::name).toList();
    long operations = dice.percent(10) ? dice.skewed(20 * disks.size()) : NEVER;
    while (true) {
      try {
        machine.boot(operations);
        if (machine.aggregates().list().isEmpty()) {
          machine.work(
              () -> machine.aggregates().create(Filer.AGGREGATE, plan.level(), disks, false));
        }
        break;
      } catch (PowerOff _) {
        operations = NEVER;
      }
    }
    machine.hardware.cutPowerAfter(NEVER);
    faults.survey();
    filling.ensureVolume(plan.volumeBytes());
    if (plan.shortage() == Plan.Shortage.HOST) {
      machine.limitHost(dice.skewed(4 << 20));
    }
  }

  /** Serves until the machine stops, one way or another. */
  private Stop live() {
    int operations = dice.skewed(plan.profile().mostFiles() > 50 ? 200 : 60);
    int ending = dice.between(0, 19);
    boolean halting = false;
    try {
      if (plan.shortage() != Plan.Shortage.NONE && dice.percent(50)) {
        filling.ensureVolume(plan.volumeBytes());
        filling.fill();
      }
      serve(operations);
      if (ending < 15) {
        machine.hardware.cutPowerAfter(dice.skewed(25 * plan.hardware().disks()));
        serve(100);
      } else if (ending < 17) {
        faults.failFlushForGood();
        serve(30);
        client.drain();
      } else if (ending < 18) {
        client.drain();
        halting = true;
        machine.hardware.cutPowerAfter(dice.percent(50) ? dice.skewed(200) : NEVER);
        trace.line(() -> "halt");
        machine.halt();
        tally.count(Kind.HALTS);
        return Stop.HALT;
      }
    } catch (PowerOff _) {
      trace.line(() -> "the power goes at operation " + machine.hardware.operations());
    }
    client.disconnect();
    boolean losesLog = !halting && !machine.mayFail() && dice.percent(4);
    return losesLog ? Stop.LOST_LOG : Stop.POWER_CUT;
  }

  private void serve(int operations) {
    for (int sent = 0; sent < operations && !client.isStopped(); sent++) {
      sendOne();
      if (!machine.mayFail() && dice.between(0, 999) < plan.troublePerMille()) {
        trouble();
      }
    }
  }

  private void sendOne() {
    client.sendAny();
    machine.step(dice.percent(plan.idlePercent()) ? dice.skewed(30) : 0);
    if (dice.percent(2)) {
      machine.pass(Duration.ofMillis(dice.skewed(20_000)));
    }
    client.collect();
    scrubs.forEach(faults::checkScrub);
    scrubs.clear();
  }

  private void trouble() {
    switch (dice.between(0, 9)) {
      case 0, 1, 2, 3 -> faults.harm();
      case 4, 5 -> faults.offerSpare();
      case 6 -> faults.startScrub(scrubs);
      case 7 -> faults.grow();
      default -> faults.repair();
    }
  }

  private void recover(Stop stop) {
    recover(stop, true);
  }

  /** Boots until one boot is left in peace, and then holds what it serves to the model. */
  private void recover(Stop stop, boolean withFaults) {
    boolean killed = stop == Stop.POWER_CUT && dice.percent(8);
    if (killed) {
      trace.line(() -> "only the process is killed");
      tally.count(Kind.KILLS);
    } else if (stop == Stop.HALT) {
      machine.hardware.cutPower();
    } else {
      cutPower();
    }
    faults.calm();
    if (stop == Stop.LOST_LOG) {
      loseLog();
    }
    while (true) {
      if (killed) {
        machine.hardware.killProcess();
      }
      if (stop != Stop.LOST_LOG) {
        check();
      }
      if (killed) {
        machine.hardware.killProcess();
      }
      try {
        boolean cutAgain = withFaults && dice.percent(35);
        boot(stop, cutAgain);
        if (!cutAgain) {
          break;
        }
        machine.step(dice.skewed(50));
      } catch (PowerOff _) {
        trace.line(() -> "the power goes in recovery, at " + machine.hardware.operations());
        tally.count(Kind.CUTS_IN_RECOVERY);
      }
      killed = false;
      cutPower();
    }
    tally.add(Kind.CUTS_THAT_DROPPED_CHANGES, client.verify(stop) > 0 ? 1 : 0);
    faults.survey();
    if (withFaults && dice.percent(plan.repairPercent())) {
      faults.repair();
    }
  }

  private void cutPower() {
    machine.hardware.cutPower();
    tally.count(Kind.POWER_CUTS);
    tally.count(Kind.valueOf("CUTS_ON_" + plan.level()));
    if (dice.percent(plan.diskLossPercent()) && faults.loseDisks()) {
      tally.count(Kind.CUTS_FOLLOWED_BY_DISK_LOSS);
    } else if (dice.percent(10)) {
      faults.returnStaleDisk();
    }
  }

  /** Without its log the aggregate must not serve until an administrator says so. */
  private void loseLog() {
    trace.line(() -> "the log is lost");
    tally.count(Kind.LOST_LOGS);
    SimulatedDisk log = machine.hardware.logDevices().getLast();
    if (dice.percent(50)) {
      log.die();
    } else {
      log.erase();
    }
    machine.boot(NEVER);
    Mismatch.require(machine.aggregate().problem() != null, "it serves without its log");
    Mismatch.require(!machine.volumes().allKnown(), "it claims to know all of its volumes");
    machine.halt();
  }

  private void boot(Stop stop, boolean cutAgain) {
    trace.line(() -> "boot");
    machine.boot(cutAgain ? dice.between(0, 12 * plan.hardware().disks()) : NEVER);
    if (stop == Stop.LOST_LOG && machine.aggregate().problem() != null) {
      trace.line(() -> "aggr online, without the log");
      machine.work(() -> machine.aggregates().online(Filer.AGGREGATE, true));
    }
    Mismatch.same("the aggregate's problem", null, machine.aggregate().problem());
  }

  /** Silent damage to a disk excuses wrong parity, and nothing else. */
  private void check() {
    List<String> findings = new ArrayList<>();
    Checker.Summary summary = machine.check(findings::add);
    tally.count(Kind.CHECKER_RUNS);
    long excused = faults.hasSilentDamage() ? summary.parityFindings() : 0;
    if (summary.findings() > excused) {
      List<String> first = findings.subList(0, Math.min(10, findings.size()));
      throw new Mismatch("the checker finds:\n  " + String.join("\n  ", first));
    }
  }

  private void finish() {
    faults.repair();
    client.compare();
    filling.empty();
    machine.halt();
    check();
    tally.count(Kind.SEEDS);
    tally.add(Kind.ERRORS_SEEN_BY_CLIENTS, client.errors());
    tally.add(Kind.OPERATIONS, client.operations());
    tally.add(Kind.REFUSALS_FOR_SPACE, client.refusalsForSpace());
  }
}
