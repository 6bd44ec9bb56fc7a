package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.mirror.qtree.QtreeSource;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A snapshot that is taken in the middle of a transfer has the copy from before it. */
class QtreeStandInTest {
  private final MirroredPair pair = new MirroredPair(MirroredPair.Mode.QTREE);
  private final SimulatedFiler filer = pair.to.filer;
  private final SnapshotStore store = filer.storage.snapshots();
  private final Churn churn = new Churn(pair.from.filer, pair.from.top(), new SplittableRandom(1));
  private Tree first;
  private Snapshot standIn;
  private Snapshot halfway;

  @BeforeEach
  void takeASnapshotHalfway() throws IOException {
    pair.frameBytes = QtreeSource.MIN_FRAME_BYTES;
    churn.run(100);
    pair.update();
    first = pair.to.tree();
    standIn = pair.to.snapshots().getLast();
    churn.run(100);
    pair.cutLinkAfter(200 << 10);
    assertThatThrownBy(pair::update).isInstanceOf(IOException.class);
    halfway = filer.snapshot();
    pair.resume();
  }

  @Test
  void itOutlastsLaterTransfersAndTheMirrorItself() throws IOException {
    churn.run(50);
    pair.update();
    assertThat(pair.to.tree(halfway.uuid())).isEqualTo(first);

    pair.to.destination().delete(pair.to.slot());
    filer.checkAndBoot();
    assertThat(pair.to.tree(halfway.uuid())).isEqualTo(first);
  }

  @Test
  void itsStandInGoesOnlyAfterIt() throws IOException {
    assertThatThrownBy(() -> store.delete(filer.volumeId(), Set.of(standIn.id())))
        .hasMessageContaining("keeps a mirrored qtree for snapshot " + halfway.name());
    store.deleteIfNamed(filer.volumeId(), Map.of(standIn.id(), standIn.name()));
    assertThat(pair.to.snapshots()).extracting(Snapshot::id).contains(standIn.id());

    store.delete(filer.volumeId(), Set.of(halfway.id()));
    pair.update();
    assertThat(pair.to.snapshots()).hasSize(1);
  }

  @Test
  void itCanBeRestoredWhileTheMirrorCanMendIt() throws IOException {
    store.restore(filer.volumeId(), halfway.id());
    assertThat(pair.to.tree()).isEqualTo(first);
    pair.update();
    pair.assertUpToDate();

    store.restore(filer.volumeId(), halfway.id());
    pair.breakOff();
    assertThat(pair.to.tree()).isEqualTo(pair.from.tree());
    assertThatThrownBy(() -> store.restore(filer.volumeId(), halfway.id()))
        .hasMessageContaining("cannot be restored");
  }

  @Test
  void aQtreeCanBeRolledBackToIt() {
    var destination = pair.to.destination();
    destination.delete(pair.to.slot());
    destination.doChores(destination.rollBack(pair.to.place, halfway));

    assertThat(pair.to.tree()).isEqualTo(first);
    filer.create(pair.to.top(), "writable", 10);
  }

  @Test
  void aBreakAfterItsRestoreGivesWhatItShowsIfTheBaseIsGone() {
    Snapshot base = pair.to.snapshots().getLast();
    store.restore(filer.volumeId(), halfway.id());
    base.holds().forEach(holder -> store.release(filer.volumeId(), base.id(), holder));
    store.delete(filer.volumeId(), Set.of(base.id()));
    pair.breakOff();

    assertThat(pair.to.tree()).isEqualTo(first);
  }

  @Test
  void itCannotBeCloned() {
    assertThatThrownBy(() -> filer.storage.volumes().createClone("clone", "vol0", halfway.id()))
        .hasMessageContaining("cannot be cloned");
  }
}
