package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.fs.aggregate.Tuning;
import cairn.mirror.destination.StoppedException;
import cairn.mirror.service.LagWatch;
import cairn.mirror.state.Policy;
import cairn.mirror.state.SnapshotNames;
import cairn.snapshot.retention.KeepNewest;
import cairn.snapshot.schedule.Rotation;
import cairn.snapshot.schedule.Schedule;
import cairn.snapshot.schedule.Schedules;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.mirror.MirroredPair.End;
import cairn.testkit.mirror.MirroredPair.Mode;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The ways in which mirrors are known to let their owners down. */
class MirrorCasesTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @EnumSource
  void aCutTransferOutlastsRetentionAndThenTheLossOfItsSnapshot(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    pair.from.filer.create(pair.from.top(), "old", 6 * MIB);
    pair.update();

    cutHalfway(pair, "first");
    passHours(pair.from, 5);
    assertThat(pair.resume()).isBetween(3L * MIB, 6L * MIB);
    pair.assertUpToDate();

    cutHalfway(pair, "second");
    Snapshot inFlight = pair.from.snapshot(pair.inFlight());
    release(pair.from, inFlight);
    store(pair.from).delete(pair.from.filer.volumeId(), Set.of(inFlight.id()));
    assertThat(pair.resume()).as("the new file, and not the old ones").isLessThan(9L * MIB);
    pair.assertUpToDate();
  }

  @ParameterizedTest
  @EnumSource
  void aDestinationThatIsOffForDaysPinsTwoSnapshotsAndRaisesAnAlert(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    pair.to.slot().change(old -> old.with(new Policy(Duration.ofHours(1).toSeconds(), 0, 0)));
    pair.update();
    cutHalfway(pair, "file");
    List<UUID> needed = List.of(pair.shown(), pair.inFlight());
    var watch = new LagWatch(pair.from.filer.host);
    watch.look();
    assertThat(alerts(pair.from)).isEmpty();

    for (int hours = 0; hours < 72; hours += 6) {
      passHours(pair.from, 6);
      watch.look();
    }
    assertThat(pair.from.snapshots())
        .filteredOn(one -> !one.holds().isEmpty() || SnapshotNames.isOfAMirror(one))
        .extracting(Snapshot::uuid)
        .isEqualTo(needed);
    assertThat(pair.from.snapshots()).hasSize(needed.size() + 1);
    assertThat(alerts(pair.from)).as("one a day").hasSize(3);

    pair.to.filer.scheduler.advance(Duration.ofDays(3));
    new LagWatch(pair.to.filer.host).look();
    assertThat(alerts(pair.to)).singleElement().asString().contains("lags by 3d");
    pair.update();
    pair.assertUpToDate();
  }

  @ParameterizedTest
  @EnumSource
  void aResyncInReverseSendsWhatChangedAfterTheBreak(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    int files = 100;
    int fileBytes = 256 << 10;
    for (int i = 0; i < files; i++) {
      pair.from.filer.create(pair.from.top(), "file" + i, fileBytes);
    }
    pair.update();
    pair.breakOff();
    pair.to.filer.write(pair.to.find("file7"), 0, fileBytes);
    pair.turnRound();
    pair.resync();
    assertThat(pair.resume()).isBetween((long) fileBytes, 3L * fileBytes / 2);
    pair.assertUpToDate();
  }

  @ParameterizedTest
  @EnumSource
  void aRestoreOfTheSourceCostsTheDestinationNoSnapshot(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    pair.from.filer.create(pair.from.top(), "early", MIB);
    Snapshot early = pair.from.filer.snapshot();
    pair.from.filer.create(pair.from.top(), "late", MIB);
    Snapshot late = pair.from.filer.snapshot();
    pair.update();
    Tree before = pair.to.tree();
    UUID kept = (mode == Mode.VOLUME ? late : pair.to.filer.snapshot()).uuid();

    store(pair.from).restore(pair.from.filer.volumeId(), early.id());
    pair.from.filer.create(pair.from.top(), "other", MIB);
    pair.update();
    pair.assertUpToDate();
    assertThat(pair.to.tree().files()).doesNotContainKey("/late");
    assertThat(pair.to.tree(kept)).isEqualTo(before);
    pair.to.filer.checkAndBoot();
  }

  @ParameterizedTest
  @EnumSource
  void aSourceThatHasForgottenTheMirrorStopsItAndSaysWhy(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    pair.from.filer.create(pair.from.top(), "file", MIB);
    pair.update();
    Tree before = pair.to.tree();
    pair.from.source().release(pair.from.filer.volumeId(), pair.to.slot().id());
    assertThatThrownBy(pair::update)
        .isInstanceOf(StoppedException.class)
        .hasMessageContaining("snapmirror resync");
    assertThat(pair.to.tree()).isEqualTo(before);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeToASparseFileCostsItsOwnSize(Mode mode) throws IOException {
    changeSparseFile(new MirroredPair(mode), 16, 1);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("long")
  void soItDoesWhenTheFileHoldsAGibibyte(Mode mode) throws IOException {
    changeSparseFile(new MirroredPair(mode, largeFiler(1), largeFiler(2)), 1024, 10);
  }

  /** The source's base is deleted at the destination in the step that adds the next. */
  @Test
  void olderSnapshotsKeepTheirBlocksOnceAVolumeIsBrokenOff() throws IOException {
    var pair = new MirroredPair(Mode.VOLUME);
    pair.from.filer.create(pair.from.top(), "file", MIB);
    UUID old = pair.from.filer.snapshot().uuid();
    pair.update();
    pair.update();
    pair.breakOff();
    pair.to.destination().delete(pair.to.slot());
    pair.to.filer.write(pair.to.find("file"), 0, MIB);
    pair.to.filer.storage.aggregates().sync();
    pair.to.filer.checkAndBoot();
    assertThat(pair.to.tree(old)).isEqualTo(pair.from.tree(old));
  }

  @Test
  void aScheduleTakesAndDeletesNothingAtADestination() throws IOException {
    var pair = new MirroredPair(Mode.VOLUME);
    passHours(pair.from, 1);
    pair.update();
    List<Snapshot> before = pair.to.snapshots();
    assertThat(before).hasSize(2);
    passHours(pair.to, 3);
    assertThat(pair.to.snapshots()).isEqualTo(before);
  }

  @Test
  void aVolumeCopiedWhileItsQtreeWasBeingRewrittenIsWritableAfterABreak() throws IOException {
    var inner = new MirroredPair(Mode.QTREE);
    inner.from.filer.create(inner.from.top(), "old", MIB);
    inner.update();
    Tree whole = inner.to.tree();
    cutHalfway(inner, "new");

    var outer = new MirroredPair(Mode.VOLUME, inner.to.filer, new SimulatedFiler(3));
    outer.update();
    outer.assertUpToDate();
    outer.breakOff();
    Handle qtree = outer.to.find(inner.to.place.qtree());
    assertThat(Tree.of(outer.to.filer, qtree)).isEqualTo(whole);
    outer.to.filer.create(qtree, "own", 1);
    outer.to.filer.checkAndBoot();
  }

  @Test
  void aCloneIsCopiedWithWhatItInherited() throws IOException {
    var source = new SimulatedFiler(1);
    source.create(source.root(), "inherited", MIB);
    long baseId = source.snapshot().id();
    source.host.volumes().rename("vol0", "parent");
    source.host.volumes().createClone("vol0", "parent", baseId);
    var pair = new MirroredPair(Mode.VOLUME, source, new SimulatedFiler(2));
    for (int round = 0; round < 2; round++) {
      source.write(pair.from.find("inherited"), round * 10_000, 20_000);
      pair.update();
      pair.assertUpToDate();
    }
    pair.breakOff();
    pair.to.filer.write(pair.to.find("inherited"), 0, MIB / 2);
    pair.to.filer.checkAndBoot();
  }

  private static void changeSparseFile(MirroredPair pair, int heldMib, int changedMib)
      throws IOException {
    long sizeBytes = 100L << 30;
    SimulatedFiler source = pair.from.filer;
    Handle file = source.create(pair.from.top(), "sparse", 0);
    source.ask(new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(sizeBytes), null));
    for (int mib = 0; mib < heldMib; mib++) {
      source.write(file, sizeBytes / heldMib * mib, MIB);
    }
    assertThat(pair.update()).isBetween((long) heldMib * MIB, 11L * heldMib * MIB / 10);
    for (int mib = 0; mib < changedMib; mib++) {
      source.write(file, sizeBytes / heldMib * mib + MIB / 2, MIB);
    }
    assertThat(pair.update()).isBetween((long) changedMib * MIB, 12L * changedMib * MIB / 10);
    pair.assertUpToDate();
  }

  private static SimulatedFiler largeFiler(long seed) {
    var filer = new SimulatedFiler(seed, RaidLevel.RAID0, 1, 2L << 30, Tuning.standard(16 * MIB));
    filer.host.volumes().resize("vol0", 2L << 30);
    return filer;
  }

  private static void cutHalfway(MirroredPair pair, String name) {
    pair.from.filer.create(pair.from.top(), name, 8 * MIB);
    pair.cutLinkAfter(9 * MIB / 2);
    assertThatIOException().isThrownBy(pair::update);
  }

  /** With a schedule that keeps one snapshot. */
  private static void passHours(End end, int hours) {
    SimulatedFiler filer = end.filer;
    var schedules = new Schedules(filer.host.settings(), filer.scheduler::now, ZoneOffset.UTC);
    schedules.set(filer.volumeId(), Schedule.parse("0 0 1"));
    var rotation = new Rotation(schedules, store(end), new KeepNewest());
    for (int hour = 0; hour < hours; hour++) {
      filer.scheduler.advance(Duration.ofHours(1));
      rotation.run(filer.host.volumes().find(filer.volumeId()).orElseThrow());
    }
  }

  private static void release(End end, Snapshot snapshot) {
    snapshot.holds().forEach(by -> store(end).release(end.filer.volumeId(), snapshot.id(), by));
  }

  private static SnapshotStore store(End end) {
    return end.filer.host.snapshots();
  }

  private static List<String> alerts(End end) {
    return end.filer.hardware.events().stream()
        .filter(event -> event.code().equals("mirror.lag"))
        .map(SimulatedHardware.Event::message)
        .toList();
  }
}
