package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Tuning;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.state.Policy;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an administrator may do to the destination of a qtree whose transfer is not over. */
class QtreeTroubleTest {
  private static final int MIB = 1 << 20;

  private final SimulatedFiler filer =
      new SimulatedFiler(2, RaidLevel.RAID0, 1, 64 * MIB, Tuning.standard(8 * MIB));
  private final SimulatedFiler source = new SimulatedFiler(1);
  private final MirroredPair pair = new MirroredPair(MirroredPair.Mode.QTREE, source, filer);
  private final SnapshotStore store = filer.storage.snapshots();
  private Handle large;
  private Tree lastGood;

  @BeforeEach
  void mirrorSomeFiles() throws IOException {
    for (int number = 0; number < 40; number++) {
      source.create(pair.from.top(), "small" + number, 20_000);
    }
    large = source.create(pair.from.top(), "large", 12 * MIB);
    pair.update();
    lastGood = pair.to.tree();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBreakNeedsNoRoom(boolean aggregateIsFull) {
    if (aggregateIsFull) {
      assertThatThrownBy(() -> filer.create(filer.root(), "filling", 64 * MIB))
          .isInstanceOf(FileException.class);
      Handle root = filer.root();
      Handle filling =
          filer.ask(new FileRequest.Lookup(root, FileName.of("filling"), false)).file().handle();
      filer.ask(new FileRequest.Punch(filling, 0, 6 * MIB));
      filer.scheduler.advance(Duration.ofMinutes(1));
    } else {
      filer.host.volumes().resize("vol0", 20 * MIB);
    }
    for (int number = 0; number < 40; number++) {
      source.ask(new FileRequest.Remove(pair.from.top(), FileName.of("small" + number), false));
    }
    source.write(large, 0, 12 * MIB);
    assertThatThrownBy(pair::update).isInstanceOf(FileException.class);
    assertThatThrownBy(this::fillToTheBrim).isInstanceOf(FileException.class);
    pair.breakOff();

    assertThat(pair.to.tree()).isEqualTo(lastGood);
    filer.scheduler.advance(Duration.ofMinutes(1));
    filer.create(pair.to.top(), "own", MIB);
    filer.checkAndBoot();
  }

  @Test
  void aBreakTakesBackAReservationThatLacksRoom() throws IOException {
    Handle lun = source.create(pair.from.top(), "lun", 0);
    source.ask(new FileRequest.SetAttributes(lun, NewAttributes.NONE.withSize(8 * MIB), null));
    source.ask(new FileRequest.SetFlags(lun, Set.of(FileFlag.RESERVED), Set.of()));
    pair.update();
    lastGood = pair.to.tree();
    source.ask(new FileRequest.Remove(pair.from.top(), FileName.of("lun"), false));
    cutHalfway();
    filer.host.volumes().resize("vol0", 28 * MIB);
    assertThatThrownBy(this::fillToTheBrim).isInstanceOf(FileException.class);

    pair.breakOff();

    assertThat(pair.to.tree()).isEqualTo(lastGood);
    filer.checkAndBoot();
  }

  @Test
  void aHeldSnapshotOfAnEarlierRollBackDoesNotBlockABreak() throws IOException {
    int qtree = filer.ask(new FileRequest.GetAttributes(pair.to.top())).qtree();
    Snapshot left = store.create(filer.volumeId(), "snapmirror.roll-back." + qtree + ".0");
    store.hold(filer.volumeId(), left.id(), "another mirror");
    cutHalfway();

    pair.breakOff();

    assertThat(pair.to.tree()).isEqualTo(lastGood);
    assertThat(store.list(filer.volumeId()))
        .filteredOn(snapshot -> snapshot.name().contains("roll-back"))
        .extracting(Snapshot::id)
        .containsExactly(left.id());
  }

  @Test
  void aCopyThatCannotHaveItsSnapshotCanBeBrokenOff() throws IOException {
    arriveWithoutASnapshot();
    pair.breakOff();

    assertThat(pair.to.tree()).isEqualTo(pair.from.tree());
    filer.create(pair.to.top(), "own", 10);
    filer.checkAndBoot();
    pair.resync();
    pair.resume();
    pair.assertUpToDate();
  }

  @Test
  void aRestoreBeforeThatSnapshotIsNotTakenForTheCopy() throws IOException {
    Snapshot earlier = filer.snapshot();
    arriveWithoutASnapshot();
    store.restore(filer.volumeId(), earlier.id());
    filer.checkAndBoot();
    pair.resume();

    pair.assertUpToDate();
  }

  @Test
  void otherQtreesStayWritableAndKeepTheirFiles() throws IOException {
    Handle other = filer.newQtree("other").root();
    cutHalfway();
    filer.create(other, "first", 9000);
    Tree written = Tree.of(filer, other);
    pair.to.destination().abort(pair.to.slot());
    assertThat(Tree.of(filer, other)).isEqualTo(written);

    cutHalfway();
    filer.create(other, "second", 9000);
    written = Tree.of(filer, other);
    pair.resume();
    assertThat(Tree.of(filer, other)).isEqualTo(written);
    pair.assertUpToDate();
  }

  @Test
  void aRestoreWaitsForTheTransfer() throws IOException {
    Snapshot earlier = filer.snapshot();
    cutHalfway();

    assertThatThrownBy(() -> store.restore(filer.volumeId(), earlier.id()))
        .hasMessageContaining("a mirror is rewriting a qtree");
    pair.to.destination().abort(pair.to.slot());
    store.restore(filer.volumeId(), earlier.id());
    pair.update();
    pair.assertUpToDate();
  }

  @Test
  void whatClientsSeeCannotBeDeleted() {
    Snapshot base = pair.to.snapshots().getLast();
    cutHalfway();
    base.holds().forEach(holder -> store.release(filer.volumeId(), base.id(), holder));

    assertThatThrownBy(() -> store.delete(filer.volumeId(), Set.of(base.id())))
        .hasMessageContaining("is what clients see");
    pair.breakOff();
    assertThat(pair.to.tree()).isEqualTo(lastGood);
  }

  @Test
  void noRollBackRunsWhileTheSourceSends() throws IOException {
    cutHalfway();
    pair.to.destination().abort(pair.to.slot());
    List<Long> ids = new ArrayList<>();
    pair.onRequest =
        request -> {
          if (request instanceof Request.Send) {
            ids.add(filer.snapshot().id());
          }
        };
    pair.update();

    // A roll-back would have used up an id between the two.
    assertThat(pair.to.snapshots().getLast().id()).isEqualTo(ids.getFirst() + 1);
    pair.assertUpToDate();
  }

  @Test
  void aRenamedQtreeKeepsItsOneRelationship() {
    pair.breakOff();
    Handle root = filer.root();
    filer.ask(new FileRequest.Rename(root, FileName.of("copy"), root, FileName.of("renamed")));
    var renamed = new Place("vol0", "renamed");
    var destination = pair.to.destination();

    assertThat(destination.require(renamed).id()).isEqualTo(pair.to.slot().id());
    assertThatThrownBy(
            () -> destination.create(renamed, "other", Address.named(pair.from.place), Policy.NONE))
        .hasMessageContaining("is a destination already");
  }

  private void fillToTheBrim() {
    Handle file = filer.create(filer.root(), "brim", 0);
    for (long offsetBytes = 0; offsetBytes < 64 * MIB; offsetBytes += 4096) {
      filer.write(file, offsetBytes, 4096);
    }
  }

  private void cutHalfway() {
    source.write(large, 0, 6 * MIB);
    pair.cutLinkAfter(3 * MIB);
    assertThatThrownBy(pair::update).isInstanceOf(IOException.class);
  }

  /** As when the volume has all the snapshots that it can have. */
  private void arriveWithoutASnapshot() {
    Host host = filer.host;
    InvocationHandler full =
        (_, method, arguments) -> {
          if (method.getName().equals("create")) {
            throw new StorageException("no more snapshots");
          }
          return method.invoke(store, arguments);
        };
    Class<?>[] types = {SnapshotStore.class};
    filer.host =
        new Host(
            host.volumes(),
            host.settings(),
            (SnapshotStore) Proxy.newProxyInstance(getClass().getClassLoader(), types, full),
            host.qtrees(),
            host.files(),
            host.events(),
            host.clock(),
            host.workers());
    source.write(large, 0, MIB);
    assertThatThrownBy(pair::update).hasMessage("no more snapshots");
  }
}
