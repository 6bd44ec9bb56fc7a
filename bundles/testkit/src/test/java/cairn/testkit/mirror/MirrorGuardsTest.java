package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.fs.aggregate.Tuning;
import cairn.mirror.archive.Storer;
import cairn.mirror.destination.Progress;
import cairn.mirror.destination.StoppedException;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Subject;
import cairn.mirror.source.Body;
import cairn.mirror.source.Source;
import cairn.mirror.state.Outbound;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.stream.FrameWriter;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.mirror.MirroredPair.Mode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What keeps a mirror from discarding an only copy, or from taking all that a filer has. */
class MirrorGuardsTest {
  @ParameterizedTest
  @EnumSource
  void aResyncTakesNoWriteThatItWouldDiscard(Mode mode) throws IOException {
    var pair = new MirroredPair(mode);
    pair.update();
    pair.breakOff();
    pair.resync();
    assertThatThrownBy(() -> pair.to.filer.create(pair.to.top(), "doomed", 1))
        .isInstanceOfSatisfying(
            FileException.class, no -> assertThat(no.error()).isEqualTo(FileError.READ_ONLY));
  }

  /** The base of that time is kept at the destination, and an abort may reach the source first. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSourceOnOldDisksStopsTheMirror(boolean aborted) throws IOException {
    var pair = new MirroredPair(Mode.VOLUME);
    pair.update();
    SimulatedFiler source = pair.from.filer;
    long volumeId = source.volumeId();
    var oldSettings = source.host.settings().get(volumeId);
    Snapshot oldBase = pair.to.snapshot(pair.shown());
    pair.to.filer.host.snapshots().hold(pair.to.filer.volumeId(), oldBase.id(), "backup");
    source.create(source.root(), "later", 1000);
    source.snapshot();
    pair.update();
    pair.update();

    String holder = SnapshotNames.sourceHolder(pair.to.slot().id());
    source.host.snapshots().release(volumeId, pair.from.snapshot(pair.shown()).id(), holder);
    Set<Long> later =
        pair.from.snapshots().stream().skip(1).map(Snapshot::id).collect(Collectors.toSet());
    source.host.snapshots().delete(volumeId, later);
    source.host.settings().update(volumeId, _ -> oldSettings);
    if (aborted) {
      pair.to.destination().settle(pair.to.slot(), pair.link().upstream());
    }
    assertStops(pair);
  }

  @Test
  void aResyncOfTheSourceStopsItsOtherDestination() throws IOException {
    var behind = new MirroredPair(Mode.VOLUME);
    behind.update();
    var ahead = new MirroredPair(Mode.VOLUME, behind.from.filer, new SimulatedFiler(3));
    ahead.from.filer.create(ahead.from.top(), "last copy", 1000);
    ahead.update();
    behind.breakOff();
    behind.turnRound();
    behind.resync();
    behind.resume();
    assertStops(ahead);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 400})
  void aBreakSaysIfReservationsLackRoom(int lunMib) throws IOException {
    var source = new SimulatedFiler(1, RaidLevel.RAID0, 4, 256 << 20, Tuning.standard(8 << 20));
    Handle lun = source.create(source.root(), "lun", 0);
    source.ask(
        new FileRequest.SetAttributes(lun, NewAttributes.NONE.withSize((long) lunMib << 20), null));
    source.ask(new FileRequest.SetFlags(lun, Set.of(FileFlag.RESERVED), Set.of()));
    var pair = new MirroredPair(Mode.VOLUME, source, new SimulatedFiler(2));
    pair.update();
    pair.breakOff();
    assertThat(pair.to.filer.hardware.events())
        .extracting(SimulatedHardware.Event::code)
        .filteredOn("mirror.reservation.short"::equals)
        .hasSize(lunMib > 256 ? 1 : 0);
  }

  @Test
  void aSourceSendsFewTransfersAtOnceAndNoPeerEndsAnothers() throws IOException {
    var pair = new MirroredPair(Mode.VOLUME);
    UUID snapshot = pair.from.filer.snapshot().uuid();
    Source source = pair.from.source();
    List<Body> running =
        IntStream.range(0, Source.MAX_TRANSFERS)
            .mapToObj(number -> source.answer("peer", send(number, snapshot)))
            .toList();
    assertThatThrownBy(() -> source.answer("peer", send(99, snapshot)))
        .hasMessageContaining("transfers already");
    running.getLast().close();
    source.answer("peer", send(99, snapshot)).close();

    pair.from.filer.host.volumes().create("other", "aggr0", 1 << 30);
    source.answer("rival", new Request.Settle(subject(0, "other"), List.of()));
    var out = new FrameWriter(OutputStream.nullOutputStream(), snapshot);
    assertThat(running.getFirst().step(out)).isTrue();
  }

  @Test
  void surveysThatLeadNowhereLeaveFewSnapshots() {
    var pair = new MirroredPair(Mode.VOLUME);
    for (int number = 0; number < Outbound.MAX_PER_VOLUME + 5; number++) {
      var survey = new Request.Survey(subject(number, "vol0"), true, false, List.of());
      pair.from.source().answer("peer", survey);
    }
    assertThat(pair.from.snapshots()).hasSize(Outbound.MAX_PER_VOLUME);
  }

  @Test
  void aStoreThatDiedHoldsNothing() {
    var pair = new MirroredPair(Mode.VOLUME);
    SimulatedFiler filer = pair.from.filer;
    var dying =
        new OutputStream() {
          @Override
          public void write(int value) {
            if (pair.from.snapshots().stream().anyMatch(one -> !one.holds().isEmpty())) {
              filer.hardware.cutPower();
              throw new SimulatedFiler.PowerOff();
            }
          }
        };
    var storer = new Storer(filer.host, pair.from.source(), "0".repeat(64));
    assertThatThrownBy(() -> storer.store(pair.from.place, null, dying, new Progress()));
    filer.boot();
    assertThat(pair.from.snapshots().getFirst().holds()).isNotEmpty();
    new Storer(filer.host, pair.from.source(), "").tidy();
    assertThat(pair.from.snapshots().getFirst().holds()).isEmpty();
  }

  private static void assertStops(MirroredPair pair) {
    List<Snapshot> before = pair.to.snapshots();
    assertThatThrownBy(pair::update).isInstanceOf(StoppedException.class);
    assertThat(pair.to.snapshots()).isEqualTo(before);
  }

  private static Request send(int number, UUID snapshot) {
    return new Request.Send(
        subject(number, "vol0"), snapshot, null, List.of(), false, List.of(), List.of(), 0);
  }

  private static Subject subject(int number, String volume) {
    Address source = Address.named(Place.parse(volume));
    return new Subject("%012x".formatted(number), source, Place.parse("copy"), 1);
  }
}
