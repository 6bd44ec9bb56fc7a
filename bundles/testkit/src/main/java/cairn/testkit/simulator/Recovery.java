package cairn.testkit.simulator;

import cairn.fs.check.Checker;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.model.Client.Stop;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Tally.Kind;
import java.util.ArrayList;
import java.util.List;

/** What happens between two lives: disks go, the checker runs, and boots are cut short. */
record Recovery(Machine machine, Faults faults, Plan plan, Dice dice, Trace trace, Tally tally) {
  private static final int MOST_FINDINGS_SHOWN = 10;

  /** Boots until one boot is left in peace. */
  void after(Stop stop) {
    boolean killed = stop == Stop.POWER_CUT && dice.percent(8);
    if (killed) {
      trace.line(() -> "only the process is killed");
      tally.count(Kind.KILLS);
    } else if (stop == Stop.HALT) {
      machine.cutPower();
    } else {
      cutPower();
    }
    faults.calm();
    if (stop == Stop.LOST_LOG) {
      loseLog();
    }
    while (true) {
      if (killed) {
        machine.kill();
        check();
        machine.kill();
      } else if (stop != Stop.LOST_LOG) {
        check();
      }
      try {
        boolean cutAgain = dice.percent(35);
        boot(stop, cutAgain ? dice.between(0, 12 * plan.hardware().disks()) : Machine.NO_CUT);
        if (!cutAgain) {
          return;
        }
        machine.step(dice.skewed(50));
      } catch (PowerOff _) {
        trace.line(() -> "the power goes in recovery, at " + machine.hardware.operations());
        tally.count(Kind.CUTS_IN_RECOVERY);
      }
      killed = false;
      cutPower();
    }
  }

  /** Silent damage to a disk excuses wrong parity, and nothing else. */
  void check() {
    List<String> findings = new ArrayList<>();
    Checker.Summary summary = machine.check(findings::add);
    tally.count(Kind.CHECKER_RUNS);
    long excused = faults.hasSilentDamage() ? summary.parityFindings() : 0;
    if (summary.findings() > excused) {
      List<String> first = findings.subList(0, Math.min(MOST_FINDINGS_SHOWN, findings.size()));
      throw new Mismatch("the checker finds:\n  " + String.join("\n  ", first));
    }
  }

  private void cutPower() {
    machine.cutPower();
    tally.count(Kind.POWER_CUTS);
    tally.count(Kind.valueOf("CUTS_ON_" + plan.level()));
    if (dice.percent(plan.diskLossPercent()) && faults.loseDisks()) {
      tally.count(Kind.CUTS_FOLLOWED_BY_DISK_LOSS);
    } else if (dice.percent(10)) {
      faults.returnStaleDisk();
    } else if (dice.percent(2)) {
      startWithTooFewDisks();
    }
  }

  /** The aggregate must refuse, and be none the worse when the disks are back. */
  private void startWithTooFewDisks() {
    List<SimulatedDisk> absent = faults.tooManyOfOneGroup();
    if (absent.isEmpty()) {
      return;
    }
    trace.line(() -> "boot without " + absent.stream().map(SimulatedDisk::name).toList());
    tally.count(Kind.BOOTS_WITH_TOO_FEW_DISKS);
    absent.forEach(SimulatedDisk::die);
    machine.boot(Machine.NO_CUT);
    Mismatch.require(
        machine.aggregates().list().stream().allMatch(info -> info.problem() != null),
        "it serves with too few disks");
    machine.cutPower();
    absent.forEach(SimulatedDisk::revive);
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
    machine.boot(Machine.NO_CUT);
    Mismatch.require(machine.aggregate().problem() != null, "it serves without its log");
    Mismatch.require(!machine.volumes().allKnown(), "it claims to know all of its volumes");
    machine.halt();
  }

  private void boot(Stop stop, long operations) {
    trace.line(() -> "boot");
    machine.boot(operations);
    if (stop == Stop.LOST_LOG && machine.aggregate().problem() != null) {
      trace.line(() -> "aggr online, without the log");
      machine.work(() -> machine.aggregates().online(Filer.AGGREGATE, true));
    }
    Mismatch.same("the aggregate's problem", null, machine.aggregate().problem());
  }
}
