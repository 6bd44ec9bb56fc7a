package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileException;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Tuning;
import cairn.mirror.destination.Progress;
import cairn.mirror.protocol.Request;
import cairn.mirror.qtree.QtreeSource;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.SnapshotNames;
import cairn.mirror.state.Work;
import cairn.testkit.mirror.MirroredPair.End;
import cairn.testkit.mirror.MirroredPair.Mode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Random work at the source is mirrored while the link and the power of either side are cut at
 * random points. Whenever a client looks at the destination, it equals a snapshot of the source.
 */
class MirrorCutsTest {
  private static final int ROUNDS = 8;
  private static final int MOST_CUTS_IN_A_ROUND = 6;

  private enum Cut {
    LINK,
    SOURCE_POWER,
    DESTINATION_POWER
  }

  private final Map<Cut, Integer> cuts = new EnumMap<>(Cut.class);
  private int resumptions;

  @Test
  void aVolumeIsAlwaysASnapshotOfItsSource() {
    run(Mode.VOLUME, 0, 2);
  }

  @Test
  void aQtreeIsAlwaysASnapshotOfItsSource() {
    run(Mode.QTREE, 0, 2);
  }

  @Test
  @Tag("long")
  void soAreManyVolumesAndQtrees() {
    int first = Integer.getInteger("mirror.firstSeed", 2);
    for (Mode mode : Mode.values()) {
      run(mode, first, first + Integer.getInteger("mirror.seeds", 100));
    }
  }

  private void run(Mode mode, int firstSeed, int endSeed) {
    for (int seed = firstSeed; seed < endSeed; seed++) {
      try {
        new History(mode, seed).play();
      } catch (IOException | RuntimeException | AssertionError e) {
        throw new AssertionError(mode + ", seed " + seed, e);
      }
    }
    System.out.printf("%s: cuts %s, %d resumed at a checkpoint%n", mode, cuts, resumptions);
    assertThat(cuts).containsOnlyKeys(Cut.values());
    assertThat(resumptions).isPositive();
  }

  private final class History {
    private final SplittableRandom random;
    private final MirroredPair pair;

    /** What the source had in each snapshot that was asked for. */
    private final Map<UUID, Tree> sent = new HashMap<>();

    /** The snapshots that the administrator of the present source has taken. */
    private final List<UUID> taken = new ArrayList<>();

    private int names;

    History(Mode mode, long seed) {
      random = new SplittableRandom(seed);
      pair = new MirroredPair(mode, filer(), filer());
      pair.frameBytes = QtreeSource.MIN_FRAME_BYTES << random.nextInt(6);
      pair.onRequest = this::note;
    }

    void play() throws IOException {
      for (int round = 0; round < ROUNDS; round++) {
        if (round > 0 && random.nextInt(4) == 0) {
          failOver();
        }
        work(pair.from);
        transfer();
      }
      var verdict =
          pair.to.destination().verify(pair.to.slot(), pair.link().upstream(), new Progress());
      assertThat(verdict.differences()).isEmpty();
      pair.from.filer.checkAndBoot();
      pair.to.filer.checkAndBoot();
    }

    private SimulatedFiler filer() {
      RaidLevel level = RaidLevel.values()[random.nextInt(RaidLevel.values().length)];
      Tuning tuning = random.nextInt(3) == 0 ? Tuning.small() : Tuning.standard(8 << 20);
      return new SimulatedFiler(random.nextLong(), level, random.nextInt(1, 4), 256 << 20, tuning);
    }

    private void work(End end) {
      var churn = new Churn(end.filer, end.top(), random);
      churn.run(random.nextInt(50));
      switch (random.nextInt(10)) {
        case 0 -> churn.useUpInodes();
        case 1, 2, 3 -> {
          // Several frames of blocks, so that a volume has checkpoints to resume from.
          Handle file = end.filer.create(end.top(), "bulk" + names++, new NewFile.Regular(false));
          end.filer.write(file, 0, random.nextInt(1 << 20, 3 << 20));
        }
        case 4, 5, 6 -> {
          // The names of both filers meet in one volume after a failover.
          var store = end.filer.storage.snapshots();
          taken.add(store.create(end.filer.volumeId(), "kept" + names++).uuid());
        }
        default -> deleteOrRestore(end);
      }
      churn.run(random.nextInt(30));
    }

    private void deleteOrRestore(End end) {
      if (taken.isEmpty()) {
        return;
      }
      Snapshot snapshot = end.snapshot(taken.get(random.nextInt(taken.size())));
      var store = end.filer.storage.snapshots();
      if (random.nextInt(3) == 0) {
        store.restore(end.filer.volumeId(), snapshot.id());
      } else if (snapshot.holds().isEmpty()) {
        store.delete(end.filer.volumeId(), Set.of(snapshot.id()));
        taken.remove(snapshot.uuid());
      }
    }

    /** Both sides go their own way, and one of them then loses what it did. */
    private void failOver() throws IOException {
      pair.breakOff();
      new Churn(pair.to.filer, pair.to.top(), random).run(random.nextInt(40));
      if (random.nextBoolean()) {
        work(pair.from);
        pair.turnRound();
        taken.clear();
      }
      pair.resync();
      Relationship.Copy common = pair.to.slot().get().copy();
      sent.put(common.snapshot(), pair.from.tree(common.snapshot()));
    }

    private void transfer() throws IOException {
      pair.to.destination().request(pair.to.slot());
      for (int left = random.nextInt(MOST_CUTS_IN_A_ROUND + 1); left > 0; left--) {
        attempt(Cut.values()[random.nextInt(Cut.values().length)]);
        requireWhole();
        switch (random.nextInt(8)) {
          case 0 -> pair.to.destination().abort(pair.to.slot());
          case 1, 2 -> work(pair.from);
          default -> {}
        }
        if (!pair.to.slot().get().work().needsSource()) {
          work(pair.from);
          pair.to.destination().request(pair.to.slot());
        }
      }
      pair.update();
      pair.assertUpToDate();
      requireTidy();
    }

    private void attempt(Cut cut) throws IOException {
      long operations = random.nextLong(1L << random.nextInt(3, 11));
      switch (cut) {
        case LINK -> pair.cutLinkAfter(random.nextLong(1L << random.nextInt(15, 23)));
        case SOURCE_POWER -> pair.from.filer.hardware.cutPowerAfter(operations);
        case DESTINATION_POWER -> pair.to.filer.hardware.cutPowerAfter(operations);
      }
      pair.onRead = () -> lookSometimes(cut);
      try {
        pair.resume();
      } catch (IOException | StorageException | FileException | SimulatedFiler.PowerOff failure) {
        if (!explains(cut, failure)) {
          throw failure;
        }
        cuts.merge(cut, 1, Integer::sum);
      }
      pair.onRead = () -> {};
      pair.mendLink();
      if (cut != Cut.LINK) {
        (cut == Cut.SOURCE_POWER ? pair.from : pair.to).filer.checkAndBoot();
      }
    }

    private boolean explains(Cut cut, Throwable failure) {
      return switch (cut) {
        case LINK -> "the link is cut".equals(failure.getMessage());
        case SOURCE_POWER -> !pair.from.filer.hardware.hasPower();
        case DESTINATION_POWER -> !pair.to.filer.hardware.hasPower();
      };
    }

    private void lookSometimes(Cut cut) {
      if (cut != Cut.DESTINATION_POWER && random.nextInt(40) == 0) {
        requireWhole();
      }
    }

    private void note(Request request) {
      if (request instanceof Request.Send send) {
        resumptions += send.checkpoints().isEmpty() ? 0 : 1;
        sent.computeIfAbsent(send.snapshot(), pair.from::tree);
      }
    }

    /** The switch comes just before the note of it, so a cut can leave the one in flight shown. */
    private void requireWhole() {
      Relationship mirror = pair.to.slot().get();
      if (mirror.work().chore() == Work.Chore.REWIND) {
        pair.to.destination().doChores(pair.to.slot());
      }
      Tree seen = pair.to.tree();
      if (mirror.work().flight() != null && seen.equals(sent.get(pair.inFlight()))) {
        return;
      }
      if (mirror.copy() == null) {
        assertThat(seen.files()).containsOnlyKeys("");
      } else {
        assertThat(seen.files()).isEqualTo(sent.get(pair.shown()).files());
      }
    }

    private void requireTidy() {
      String holder = SnapshotNames.sourceHolder(pair.to.slot().id());
      if (pair.mode == Mode.VOLUME) {
        for (UUID snapshot : taken) {
          assertThat(pair.to.tree(snapshot)).isEqualTo(pair.from.tree(snapshot));
        }
      }
      assertThat(pair.from.snapshots())
          .filteredOn(snapshot -> snapshot.holds().contains(holder))
          .extracting(Snapshot::uuid)
          .containsExactly(pair.shown());
    }
  }
}
