package cairn.testkit.simulator;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.ScrubResult;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import cairn.testkit.simulator.Tally.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Harms disks, and has them repaired. A disk that was harmed in any way counts as lost until every
 * member is online and a scrub has finished, and a group never has more such disks than parity.
 */
final class Faults {
  private static final Duration SCRUB_INTERVAL = Duration.ofDays(7);

  private static final int TASKS_TO_TAKE_A_SPARE = 200;

  private final Machine machine;
  private final Plan plan;
  private final Dice dice;
  private final Trace trace;
  private final Tally tally;

  /** The group of each disk that was a member when the array was last seen. */
  private final Map<String, Integer> members = new LinkedHashMap<>();

  private final Set<String> joining = new LinkedHashSet<>();
  private final Map<Integer, Set<String>> harmedByGroup = new LinkedHashMap<>();
  private final Queue<ScrubResult> scrubs = new ConcurrentLinkedQueue<>();
  private boolean silentDamage;
  private int disksMade;

  Faults(Machine machine, Plan plan, Dice dice, Trace trace, Tally tally) {
    this.machine = machine;
    this.plan = plan;
    this.dice = dice;
    this.trace = trace;
    this.tally = tally;
  }

  /** Whether parity may be wrong through no fault of the filer's. */
  boolean hasSilentDamage() {
    return silentDamage;
  }

  /** Looks at the serving array. A member that is in trouble must have been given a reason. */
  void survey() {
    ArrayStatus status = machine.status();
    members.clear();
    joining.clear();
    for (ArrayStatus.Member member : status.members()) {
      if (member.health() == ArrayStatus.Health.JOINING) {
        joining.add(member.disk());
      }
      members.put(member.disk(), member.group());
      boolean lost =
          member.health() == ArrayStatus.Health.FAILED
              || member.health() == ArrayStatus.Health.MISSING;
      if (lost && harmed(member.group()).isEmpty() && !machine.mayFail() && !machine.hostFull()) {
        throw new Mismatch("a sound disk is not trusted: " + member);
      }
    }
  }

  /** Does one thing to a serving array: harm, or some part of the repair, or growth. */
  void trouble() {
    switch (dice.between(0, 9)) {
      case 0, 1, 2, 3 -> harm();
      case 4, 5, 6 -> offerSpare();
      case 7 -> startScrub();
      case 8 -> grow();
      default -> repair();
    }
  }

  /** One more member of a group than its level can lose; none while a repair is outstanding. */
  List<SimulatedDisk> tooManyOfOneGroup() {
    List<String> first =
        members.keySet().stream()
            .filter(name -> groupOf(name) == 0 && !joining.contains(name))
            .toList();
    boolean settled = harmedByGroup.values().stream().allMatch(Set::isEmpty);
    return settled
        ? dice.shuffled(first).stream()
            .limit(plan.level().parityDisks() + 1)
            .map(machine.hardware::disk)
            .toList()
        : List.of();
  }

  /** Does harm, if parity covers it. */
  private void harm() {
    survey();
    List<String> victims = victims();
    if (victims.isEmpty()) {
      return;
    }
    SimulatedDisk disk = mark(dice.among(victims));
    switch (dice.between(0, 9)) {
      case 0 -> loud("dies", disk, disk::die);
      case 1 -> loud("hangs", disk, disk::hang);
      case 2 -> {
        tally.count(Kind.FAILED_FLUSHES);
        loud("will fail a flush", disk, disk::failNextFlush);
      }
      case 3 -> administer("disk fail " + disk.name(), () -> machine.raid().failDisk(disk.name()));
      case 4 -> {
        String spare = newDisk();
        administer(
            "disk replace " + disk.name(), () -> machine.raid().replaceDisk(disk.name(), spare));
      }
      case 5, 6 -> silent("will lose writes", disk, () -> disk.loseNextWrites(dice.skewed(8)));
      case 7 -> silent("will misdirect a write", disk, disk::misdirectNextWrite);
      default -> rot(disk);
    }
  }

  /** Takes disks from a machine that is switched off, as many as its level allows or fewer. */
  boolean loseDisks() {
    boolean any = false;
    boolean all = dice.percent(60);
    for (List<String> victims = victims(); !victims.isEmpty(); victims = victims()) {
      List<String> fresh = victims.stream().filter(name -> !isHarmed(name)).toList();
      if (fresh.isEmpty() || (any && !all)) {
        break;
      }
      SimulatedDisk disk = mark(dice.among(fresh));
      if (dice.percent(85)) {
        loud("is gone", disk, disk::die);
        any = true;
      } else {
        rot(disk);
      }
    }
    return any;
  }

  /** Brings back a disk that has missed writes, to a machine that is switched off. */
  void returnStaleDisk() {
    List<SimulatedDisk> dead = machine.hardware.disks().stream().filter(d -> d.isDead()).toList();
    if (!dead.isEmpty()) {
      SimulatedDisk disk = dice.among(dead);
      trace.line(() -> disk.name() + " returns, stale");
      tally.count(Kind.STALE_DISKS_RETURNED);
      disk.revive();
    }
  }

  /** Plugs in a spare if one is needed, and leaves the rebuild to run beside the clients. */
  private void offerSpare() {
    if (!harmedByGroup.values().stream().allMatch(Set::isEmpty)
        && machine.raid().spares().isEmpty()) {
      newDisk();
    }
    machine.work(() -> machine.raid().patrol(SCRUB_INTERVAL));
  }

  /** Rebuilds and scrubs until the array is whole. */
  void repair() {
    machine.withHostSpace(this::rebuildAndScrub);
  }

  private void rebuildAndScrub() {
    trace.line(() -> "repair");
    machine.hardware.disks().stream().filter(d -> !d.isDead()).forEach(SimulatedDisk::revive);
    for (int round = 0; ; round++) {
      Mismatch.require(round < 20, "the array does not become whole");
      offerSpare();
      machine.step(TASKS_TO_TAKE_A_SPARE);
      machine.runUntil(() -> machine.status().work().isEmpty());
      if (isWhole()) {
        // A scrub has no checksums for a destroyed volume's blocks, so they must be freed first.
        machine.step(silentDamage ? Integer.MAX_VALUE : 0);
        machine.work(() -> scrubs.add(machine.await(machine.aggregates().scrub(Filer.AGGREGATE))));
        checkScrubs();
        if (isWhole()) {
          break;
        }
      }
    }
    harmedByGroup.clear();
    silentDamage = false;
    tally.count(Kind.REPAIRS);
    survey();
  }

  /** Starts a scrub, and leaves it to run beside the clients. */
  private void startScrub() {
    trace.line(() -> "aggr scrub");
    machine.work(() -> machine.aggregates().scrub(Filer.AGGREGATE).thenAccept(this::scrubbed));
  }

  private void scrubbed(ScrubResult result) {
    if (machine.powered()) {
      scrubs.add(result);
    }
  }

  /** No scrub that has finished may have found a block beyond repair. */
  void checkScrubs() {
    for (ScrubResult result = scrubs.poll(); result != null; result = scrubs.poll()) {
      tally.count(Kind.SCRUBS);
      if (!machine.mayFail()) {
        Mismatch.same("the number of blocks that a scrub calls lost", 0L, result.lostBlocks());
      }
    }
  }

  /** Adds a disk to the last group if it has room, or else a new group. */
  private void grow() {
    survey();
    int last = members.values().stream().mapToInt(group -> group).max().orElseThrow();
    long inLast = members.values().stream().filter(group -> group == last).count();
    int parity = plan.level().parityDisks();
    int count = inLast < plan.hardware().groupDataDisks() + parity ? 1 : parity + 1;
    if (!isWhole() || machine.hostFull() || members.size() + count > plan.mostDisks()) {
      return;
    }
    List<String> names = new ArrayList<>();
    while (names.size() < count) {
      names.add(newDisk());
    }
    trace.line(() -> "aggr add " + names);
    machine.work(() -> machine.aggregates().add(Filer.AGGREGATE, names, false));
    tally.add(Kind.DISKS_ADDED, count);
  }

  /** Fails a flush that nothing can hide: the log's, or a disk's where there is no parity. */
  void failFlushForGood() {
    survey();
    SimulatedDisk device =
        plan.level().parityDisks() == 0 && dice.percent(50)
            ? machine.hardware.disk(dice.among(List.copyOf(members.keySet())))
            : machine.hardware.logDevices().getLast();
    trace.line(() -> device.name() + " will fail a flush");
    tally.count(Kind.FAILED_FLUSHES);
    machine.allowFailure();
    device.failNextFlush();
  }

  /** Withdraws a failure of {@link #failFlushForGood} that has not struck. */
  void calm() {
    machine.hardware.logDevices().stream().filter(d -> !d.isDead()).forEach(SimulatedDisk::revive);
    if (plan.level().parityDisks() == 0) {
      machine.hardware.disks().forEach(SimulatedDisk::revive);
    }
  }

  private boolean isWhole() {
    return machine.status().members().stream()
        .allMatch(member -> member.health() == ArrayStatus.Health.ONLINE);
  }

  private List<String> victims() {
    int parity = plan.level().parityDisks();
    return members.keySet().stream()
        .filter(name -> !machine.hardware.disk(name).isDead())
        .filter(name -> isHarmed(name) || harmed(groupOf(name)).size() < parity)
        .toList();
  }

  private int groupOf(String disk) {
    return members.getOrDefault(disk, 0);
  }

  private Set<String> harmed(int group) {
    return harmedByGroup.computeIfAbsent(group, _ -> new LinkedHashSet<>());
  }

  private boolean isHarmed(String disk) {
    return harmed(groupOf(disk)).contains(disk);
  }

  private SimulatedDisk mark(String disk) {
    harmed(groupOf(disk)).add(disk);
    return machine.hardware.disk(disk);
  }

  private void rot(SimulatedDisk disk) {
    int blocks = dice.skewed(200);
    silent(
        "rots in " + blocks + " places",
        disk,
        () -> {
          for (int i = 0; i < blocks; i++) {
            long offsetBytes = disk.rotSomewhere();
            if (dice.percent(5)) {
              disk.makeUnreadable(offsetBytes);
            }
          }
        });
  }

  private void loud(String what, SimulatedDisk disk, Runnable fault) {
    trace.line(() -> disk.name() + " " + what);
    tally.count(Kind.DISKS_LOST);
    fault.run();
  }

  private void silent(String what, SimulatedDisk disk, Runnable fault) {
    trace.line(() -> disk.name() + " " + what);
    tally.count(Kind.SILENT_FAULTS);
    silentDamage = true;
    fault.run();
  }

  private String newDisk() {
    String name = "n" + disksMade++;
    trace.line(() -> "disk create " + name);
    machine.work(() -> machine.disks().create(name, plan.hardware().diskBytes()));
    return name;
  }

  /** RAID may refuse these, as when the disk is being rebuilt; the data must be safe either way. */
  private void administer(String what, Machine.Action command) {
    trace.line(() -> what);
    machine.work(
        () -> {
          try {
            command.run();
            tally.count(Kind.DISKS_LOST);
          } catch (IOException e) {
            trace.line(() -> "refused: " + e.getMessage());
          }
        });
  }
}
