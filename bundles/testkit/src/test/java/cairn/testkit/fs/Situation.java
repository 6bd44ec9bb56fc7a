package cairn.testkit.fs;

import static cairn.testkit.fs.Scene.BLOCK_BYTES;
import static cairn.testkit.fs.Scene.FILE_BLOCKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.layout.Outcome;
import cairn.api.sharing.BlockSharing;
import cairn.api.storage.FileGuard;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What else has to do with the blocks of a marked file when they are overwritten. */
enum Situation {
  WHOLE_BLOCKS(_ -> {}, Outcome.IN_PLACE),
  PARTS_OF_BLOCKS(Situation::partsOfBlocks, Outcome.DISPLACED),
  TWO_SNAPSHOTS(Situation::twoSnapshots, Outcome.DISPLACED),
  AGGREGATE_SNAPSHOT(Situation::aggregateSnapshot, Outcome.LOCKED, Outcome.DISPLACED),
  FILE_CLONE(Situation::fileClone, Outcome.DENSE, Outcome.IN_PLACE),
  VOLUME_CLONE(Situation::volumeClone, Outcome.DISPLACED),
  DEDUPLICATED(Situation::deduplicated, Outcome.DENSE, Outcome.IN_PLACE),
  PLOT(Situation::plot, Outcome.IN_ORDER, Outcome.DISPLACED),
  REALLOCATION(Situation::reallocation),
  LUN_ON_A_FULL_AGGREGATE(Situation::fullAggregate, Outcome.DISPLACED);

  @SuppressWarnings("ImmutableEnumChecker")
  final Consumer<Scene> preparation;

  /** What becomes of the blocks if the power stays on. */
  @SuppressWarnings("ImmutableEnumChecker")
  final Set<Outcome> outcomes;

  Situation(Consumer<Scene> preparation, Outcome... outcomes) {
    this.preparation = preparation;
    this.outcomes = Set.of(outcomes);
  }

  /** Plots need whole areas to be free, and filling a large disk takes too long. */
  long diskBytes() {
    return (this == LUN_ON_A_FULL_AGGREGATE ? 3L : 15L) << 20;
  }

  private static void partsOfBlocks(Scene scene) {
    scene.snapshot("old");
    scene.writes.clear();
    scene.plan(BLOCK_BYTES + 100, 1);
    scene.plan(5 * BLOCK_BYTES - 300, 700);
    scene.plan(FILE_BLOCKS * BLOCK_BYTES - 512, 512);
  }

  /** The second snapshot's blocks have the homes from which the first one's were displaced. */
  private static void twoSnapshots(Scene scene) {
    scene.snapshot("older");
    scene.rewrite(0, FILE_BLOCKS / 2);
    scene.snapshot("newer");
  }

  /** What is written after the aggregate's snapshot is not locked by it. */
  private static void aggregateSnapshot(Scene scene) {
    scene.storage().aggregateSnapshots().create(Scene.AGGREGATE, "frozen");
    scene.rewrite(0, FILE_BLOCKS / 2);
    scene.snapshot("old");
    scene.movesFrom(FILE_BLOCKS / 2);
  }

  private static void fileClone(Scene scene) {
    var clone =
        new FileRequest.CloneFile(
            scene.root(), FileName.of("twin"), scene.file, false, NewAttributes.NONE);
    scene.keep(scene.session.ask(clone).file().handle());
    scene.rewrite(0, FILE_BLOCKS / 2);
    scene.movesFrom(FILE_BLOCKS / 2);
  }

  /** The clone finds the displaced blocks through its parent's container map. */
  private static void volumeClone(Scene scene) {
    scene.storage().volumes().createClone("copy", Scene.VOLUME, scene.snapshot("base"));
    scene.keep(scene.session.lookup(scene.session.root("copy"), "marked", "file"));
  }

  /** Deduplication leaves marked files alone, so this one loses its mark for a while. */
  private static void deduplicated(Scene scene) {
    Handle twin = scene.session.create(scene.root(), "twin", scene.read(scene.file));
    scene.keep(twin);
    scene.flag(Set.of(), Set.of(FileFlag.WRITE_IN_PLACE));
    BlockSharing sharing = scene.storage().sharing();
    long volumeId = twin.volumeId();
    sharing.settle(volumeId);
    List<BlockSharing.Block> all = sharing.scan(volumeId, new BlockSharing.Place(0, 0)).blocks();
    List<BlockSharing.Pair> pairs =
        IntStream.range(FILE_BLOCKS / 2, FILE_BLOCKS)
            .mapToObj(fbn -> new BlockSharing.Pair(at(all, twin, fbn), at(all, scene.file, fbn)))
            .toList();
    assertThat(sharing.share(volumeId, pairs)).containsOnly(true);
    scene.flag(Set.of(FileFlag.WRITE_IN_PLACE), Set.of());
    scene.movesFrom(FILE_BLOCKS / 2);
  }

  private static BlockSharing.Block at(List<BlockSharing.Block> all, Handle file, long fbn) {
    var place = new BlockSharing.Place(file.inode(), fbn);
    return all.stream().filter(block -> block.place().equals(place)).findAny().orElseThrow();
  }

  /** New blocks go into a plot: to a free place, and to one where a snapshot's block still lies. */
  private static void plot(Scene scene) {
    scene.resize(0);
    scene.resize(1 << 20);
    scene.rewrite(0, FILE_BLOCKS / 2);
    scene.snapshot("old");
    scene.session.ask(new FileRequest.Punch(scene.file, BLOCK_BYTES, BLOCK_BYTES));
    scene.endsInOrder = true;
  }

  private static void reallocation(Scene scene) {
    scene.flag(Set.of(), Set.of(FileFlag.WRITE_IN_PLACE));
    scene.snapshot("old");
    scene.rewrite(3, 5);
    scene.snapshot("new");
    scene.writes.clear();
    scene.reallocates = true;
    scene.movesFrom(0);
  }

  private static void fullAggregate(Scene scene) {
    scene.flag(Set.of(FileFlag.RESERVED, FileFlag.LUN), Set.of());
    Map<String, String> guard = Map.of(FileGuard.key(scene.file), "a mapped LUN");
    scene.storage().settings().update(scene.file.volumeId(), _ -> guard);
    scene.snapshot("old");
    Handle ballast = scene.session.create(scene.root(), "ballast", new byte[0]);
    long[] sizeBytes = {0};
    for (int blocks : List.of(32, 1)) {
      assertThatThrownBy(
              () -> {
                while (true) {
                  scene.session.write(ballast, sizeBytes[0], new byte[blocks * BLOCK_BYTES], true);
                  sizeBytes[0] += (long) blocks * BLOCK_BYTES;
                }
              })
          .hasMessageContaining("is full");
    }
  }
}
