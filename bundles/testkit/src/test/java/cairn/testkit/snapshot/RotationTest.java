package cairn.testkit.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.snapshot.RetentionPolicy;
import cairn.api.snapshot.Snapshot;
import cairn.snapshot.retention.KeepNewest;
import cairn.snapshot.retention.Policies;
import cairn.snapshot.schedule.Rotation;
import cairn.snapshot.schedule.Schedule;
import cairn.snapshot.schedule.Schedules;
import cairn.snapshot.schedule.Timekeeper;
import cairn.testkit.device.SimulatedHardware;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Schedules on the real file system, by a clock that the test sets. 6 January 2030 is a Sunday. */
class RotationTest {
  private final Rig rig = new Rig();
  private RetentionPolicy policy = new KeepNewest();
  private ZoneId zone = ZoneOffset.UTC;
  private Instant now;

  @Test
  void theDefaultKeepsSixHoursTwoNightsAndTwoWeeks() {
    at("2030-01-01T10:30");
    at("2030-01-01T10:59");
    assertThat(rig.names()).isEmpty();
    runUntil("2030-01-22T03:30");
    assertThat(rig.names())
        .containsExactly(
            "weekly.2030-01-13_0000",
            "weekly.2030-01-20_0000",
            "nightly.2030-01-21_0000",
            "hourly.2030-01-21_2100",
            "hourly.2030-01-21_2200",
            "hourly.2030-01-21_2300",
            "nightly.2030-01-22_0000",
            "hourly.2030-01-22_0100",
            "hourly.2030-01-22_0200",
            "hourly.2030-01-22_0300");
  }

  @Test
  void downtimeBringsOneSnapshotAndARestartNone() {
    schedule("2030-01-01T09:00", "2 2 6@10,14");
    runUntil("2030-01-01T12:00");
    rig.crashAndBoot();
    at("2030-01-01T13:00");
    rig.crashAndBoot();
    at("2030-01-17T14:20");
    rig.crashAndBoot();
    at("2030-01-17T14:21");
    at("2030-01-17T13:59");
    runUntil("2030-01-17T16:00");
    assertThat(rig.names()).containsExactly("hourly.2030-01-01_1000", "weekly.2030-01-17_1400");
  }

  @Test
  void anHourThatComesTwiceHasOneSnapshot() {
    schedule("2030-01-01T09:00", "0 0 3");
    runUntil("2030-01-01T12:00");
    long newest = rig.id("hourly.2030-01-01_1200");
    at("2030-01-01T09:10");
    runUntil("2030-01-01T13:10");
    assertThat(rig.names())
        .containsExactly(
            "hourly.2030-01-01_1100", "hourly.2030-01-01_1200", "hourly.2030-01-01_1300");
    assertThat(rig.id("hourly.2030-01-01_1300")).isEqualTo(newest + 1);
  }

  @Test
  void aClockThatWasYearsAheadCostsOneSnapshotAndStopsNothing() {
    schedule("2030-01-01T09:00", "0 0 3");
    runUntil("2030-01-01T12:00");
    at("2099-06-01T05:00");
    at("2030-01-01T12:30");
    assertThat(rig.names())
        .containsExactly(
            "hourly.2030-01-01_1100", "hourly.2030-01-01_1200", "hourly.2099-06-01_0500");
    runUntil("2030-01-01T15:00");
    assertThat(rig.names())
        .containsExactly(
            "hourly.2030-01-01_1300", "hourly.2030-01-01_1400", "hourly.2030-01-01_1500");
  }

  @Test
  void aClockThatIsSetRightCostsNoWeekly() {
    schedule("2030-01-05T23:00", "2 0 0");
    at("2030-01-06T00:00");
    at("2030-01-13T00:00");
    at("2029-06-01T10:00");
    at("2030-01-15T10:00");
    assertThat(rig.names()).containsExactly("weekly.2030-01-06_0000", "weekly.2030-01-13_0000");
  }

  @Test
  void aSnapshotThatWasRenamedAtTheLastMomentStays() {
    long id = rig.store.create(rig.volumeId, "kept").id();
    rig.store.deleteIfNamed(rig.volumeId, Map.of(id, "hourly.2030-01-01_0100"));
    assertThat(rig.names()).containsExactly("kept");
  }

  @Test
  void summerTimeNeitherSkipsNorRepeatsASlot() {
    zone = ZoneId.of("Europe/Berlin");
    schedule("2030-03-30T23:00", "0 0 9@2");
    runUntil("2030-03-31T06:00");
    schedule("2030-10-26T22:00", "0 0 9@2");
    runUntil("2030-10-27T06:00");
    assertThat(rig.names()).containsExactly("hourly.2030-03-31_0300", "hourly.2030-10-27_0200");
  }

  @Test
  void noPolicyDeletesWhatIsManualHeldLockedClonedOrNewest() {
    schedule("2030-01-01T00:00", "0 0 9");
    rig.store.create(rig.volumeId, "hourly.0");
    runUntil("2030-01-01T05:00");
    rig.store.hold(rig.volumeId, rig.id("hourly.2030-01-01_0100"), "mirror");
    rig.store.lock(rig.volumeId, rig.id("hourly.2030-01-01_0200"), now.plus(Duration.ofDays(9)));
    rig.storage.volumes().createClone("copy", "vol0", rig.id("hourly.2030-01-01_0300"));
    rig.store.rename(rig.volumeId, rig.id("hourly.2030-01-01_0400"), "kept");
    policy =
        _ -> rig.store.list(rig.volumeId).stream().map(Snapshot::id).collect(Collectors.toSet());
    runUntil("2030-01-01T07:00");
    assertThat(rig.names())
        .containsExactly(
            "hourly.0",
            "hourly.2030-01-01_0100",
            "hourly.2030-01-01_0200",
            "hourly.2030-01-01_0300",
            "kept",
            "hourly.2030-01-01_0700");

    rig.store.release(rig.volumeId, rig.id("hourly.2030-01-01_0100"), "mirror");
    runUntil("2030-01-01T08:00");
    assertThat(rig.names()).doesNotContain("hourly.2030-01-01_0100");
  }

  @Test
  void aFullAggregateIsReportedAndDeletesNothingAndTheSlotIsMadeUp() {
    var schedules = new Schedules(rig.storage.settings(), rig.scheduler::now, zone);
    schedules.set(rig.volumeId, Schedule.parse("0 0 1"));
    var policies = new Policies(rig.events, rig.scheduler);
    policies.addPolicy(policy, Map.of("service.id", 1L));
    new Timekeeper(
            rig.storage.volumes(),
            rig.storage.settings(),
            rig.store,
            policies,
            rig.scheduler,
            rig.events)
        .start();
    rig.scheduler.advance(Duration.ofHours(2));
    List<String> before = rig.names();
    assertThat(before).hasSize(1);

    rig.fillAggregate();
    rig.scheduler.advance(Duration.ofHours(1));
    assertThat(rig.names()).isEqualTo(before);
    assertThat(rig.hardware.events().stream().map(SimulatedHardware.Event::message))
        .filteredOn(message -> message.contains("schedule of volume vol0"))
        .singleElement()
        .asString()
        .contains("aggr0 is full");

    rig.storage.volumes().destroy("filler");
    rig.scheduler.advance(Duration.ofMinutes(6));
    assertThat(rig.names()).hasSize(1).isNotEqualTo(before);
  }

  private void schedule(String utc, String text) {
    now = Instant.parse(utc + ":00Z");
    schedules().set(rig.volumeId, Schedule.parse(text));
  }

  private void runUntil(String utc) {
    while (now.isBefore(Instant.parse(utc + ":00Z"))) {
      now = now.plus(Duration.ofMinutes(30));
      rotate();
    }
  }

  private void at(String utc) {
    now = Instant.parse(utc + ":00Z");
    rotate();
  }

  /** Nothing is carried over in memory, as after a restart. */
  private void rotate() {
    new Rotation(schedules(), rig.store, policy).run(rig.volume());
  }

  private Schedules schedules() {
    return new Schedules(rig.storage.settings(), () -> now, zone);
  }
}
