package cairn.testkit.wip;

import static cairn.testkit.wip.Rig.BLOCK;
import static cairn.testkit.wip.Rig.PLOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.layout.FileLayouts.Block;
import cairn.api.layout.Outcome;
import cairn.api.sharing.BlockSharing;
import cairn.testkit.wip.Rig.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Where a written block goes, for each state of the block before it. */
class PlacementTest {
  private final Rig rig = new Rig();
  private final File file = rig.create("table", 6).fill();

  @Test
  void aBlockOfAnUnmarkedFileGoesAnywhere() throws IOException {
    assertOverwriteMoves(file, 2);
    assertThat(rig.storage.layouts().outcomes(rig.volumeId)).contains(entry(Outcome.UNMARKED, 1L));
    rig.check(file);
  }

  @Test
  void withoutAPolicyABlockGoesAnywhere() throws IOException {
    rig.storage.policies().remove(Rig.SHIPPED);

    assertOverwriteMoves(file.mark(), 2);
    assertThat(file.outcomes()).containsOnly(entry(Outcome.NO_POLICY, 1L));
    rig.check(file);
  }

  @Test
  void aBlockThatACloneSharesGoesAnywhereOnce() throws IOException {
    File clone = rig.cloneOf(file.mark(), "clone");
    List<Block> shared = clone.layout();

    assertOverwriteMoves(file, 2);
    assertOverwriteStays(file, 2);

    assertThat(file.outcomes()).containsOnly(entry(Outcome.DENSE, 1L), entry(Outcome.IN_PLACE, 1L));
    assertThat(clone.layout()).isEqualTo(shared);
    rig.check(file, clone);
  }

  @Test
  void aBlockThatItsOwnFileHasTwiceGoesAnywhere() throws IOException {
    System.arraycopy(file.bytes, 2 * BLOCK, file.bytes, 4 * BLOCK, BLOCK);
    rig.ask(new FileRequest.Write(file.handle, 0, ByteBuffer.wrap(file.bytes), false));
    BlockSharing sharing = rig.storage.sharing();
    sharing.settle(rig.volumeId);
    var blocks = sharing.scan(rig.volumeId, new BlockSharing.Place(0, 0)).blocks();
    sharing.share(rig.volumeId, List.of(new BlockSharing.Pair(blocks.get(4), blocks.get(2))));
    assertThat(file.pvbns().get(4)).isEqualTo(file.pvbns().get(2));

    assertOverwriteMoves(file.mark(), 2);
    assertOverwriteStays(file, 3);

    assertThat(file.outcomes()).containsOnly(entry(Outcome.DENSE, 1L), entry(Outcome.IN_PLACE, 1L));
    rig.check(file);
  }

  @Test
  void aBlockThatAVolumeCloneInheritsGoesAnywhere() throws IOException {
    File base = file.mark().snapshot("base");
    rig.storage.volumes().createClone("child", "vol0", base.handle.snapshotId());
    long childId = rig.storage.volumes().find("child").orElseThrow().root().volumeId();
    File child = file.copyAt(new Handle(childId, 0, file.handle.inode(), file.handle.generation()));

    assertOverwriteMoves(child, 2);
    assertOverwriteStays(file, 3);

    assertThat(child.outcomes()).containsOnly(entry(Outcome.DENSE, 1L));
    child.verify();
    rig.check(file, base, child);
  }

  @Test
  void aBlockThatAnAggregateSnapshotHasLockedGoesAnywhere() throws IOException {
    File held = file.mark().snapshot("held");
    long id = rig.storage.aggregateSnapshots().create("aggr0", "frozen").id();

    assertOverwriteMoves(file, 2);
    assertOverwriteStays(file, 2);
    rig.storage.aggregateSnapshots().delete("aggr0", id);
    assertOverwriteStays(file, 3);

    assertThat(file.outcomes())
        .containsOnly(
            entry(Outcome.LOCKED, 1L), entry(Outcome.IN_PLACE, 1L), entry(Outcome.DISPLACED, 1L));
    rig.check(file, held);
  }

  @Test
  void aBlockThatASnapshotHoldsIsCopiedOutAndKeepsItsVvbn() throws IOException {
    File old = file.mark().snapshot("old");
    List<Block> before = old.layout();

    assertOverwriteStays(file, 2);

    assertDisplaced(before.get(2), old.layout().get(2));
    assertThat(old.layout().get(3)).isEqualTo(before.get(3));
    assertThat(file.outcomes()).containsOnly(entry(Outcome.DISPLACED, 1L));
    old.verify();
    rig.check(file, old);
  }

  @Test
  void anyOtherBlockKeepsItsPvbnAndTakesNoMoreSpace() throws IOException {
    assertOverwriteStays(file.mark(), 2);
    long usedBytes = rig.volume().usedBytes();
    List<Long> before = file.pvbns();

    file.write(BLOCK - 10, 20);

    assertThat(file.pvbns()).isEqualTo(before);
    assertThat(rig.volume().usedBytes()).isEqualTo(usedBytes);
    assertThat(file.outcomes()).containsOnly(entry(Outcome.IN_PLACE, 3L));
    rig.check(file);
  }

  @Test
  void aBlockIsDisplacedTwiceAndEachSnapshotKeepsItsOwn() throws IOException {
    File first = file.mark().snapshot("first");
    Block original = file.layout().get(1);
    assertOverwriteStays(file, 1);
    Block firstCopy = first.layout().get(1);
    File second = file.snapshot("second");
    Block replacement = file.layout().get(1);

    assertOverwriteStays(file, 1);

    Block secondCopy = second.layout().get(1);
    assertDisplaced(original, firstCopy);
    assertDisplaced(replacement, secondCopy);
    assertThat(first.layout().get(1)).isEqualTo(firstCopy);
    List<Block> three = List.of(firstCopy, secondCopy, file.layout().get(1));
    assertThat(three).extracting(Block::vvbn).doesNotHaveDuplicates();
    assertThat(three).extracting(Block::pvbn).doesNotHaveDuplicates().endsWith(original.pvbn());
    rig.check(file, first, second);

    rig.storage.snapshots().delete(rig.volumeId, Set.of(first.handle.snapshotId()));
    rig.check(file, second);
  }

  @Test
  void twoFilesThatAreWrittenOutOfOrderBothLieInOrder() throws IOException {
    List<File> both = List.of(rig.create("a", 2 * PLOT).mark(), rig.create("b", 2 * PLOT).mark());
    for (File one : both) {
      rig.ask(
          new FileRequest.SetAttributes(
              one.handle, NewAttributes.NONE.withSize(one.bytes.length), null));
    }
    List<Integer> pieces = new ArrayList<>(IntStream.range(0, 2 * PLOT / 8).boxed().toList());
    Collections.shuffle(pieces, rig.random);

    for (int done = 0; done < pieces.size(); done++) {
      for (File one : both) {
        one.overwrite(8 * pieces.get(done), 8);
      }
      if (done % 50 == 0) {
        rig.create("between" + done, 20).fill().snapshot("s" + done);
      }
      if (done == pieces.size() / 2) {
        rig.check();
      }
    }

    assertThat(both).extracting(File::runs).containsOnly(2L);
    rig.check(both.get(0), both.get(1));
  }

  @Test
  void aPreallocatedFileLiesInOrderHoweverItIsFilled() throws IOException {
    File big = rig.create("big", 2 * PLOT).mark();
    for (long at = 0; at < big.bytes.length; ) {
      at += rig.ask(new FileRequest.Allocate(big.handle, at, big.bytes.length - at)).lengthBytes();
    }
    File empty = big.snapshot("empty");

    for (int round = 0; round < 4; round++) {
      big.age(300);
      assertThat(big.runs()).isEqualTo(2);
    }
    assertThat(big.fill().runs()).isEqualTo(2);
    rig.check(big, empty);
  }

  @Test
  void aDamagedBlockOfAMarkedFileIsServedRepairedAndReported() throws IOException {
    assertOverwriteStays(file.mark(), 2);
    List<Long> before = file.pvbns();
    rig.rot(before.get(2));

    file.verify();

    rig.stack.scheduler().advance(Duration.ofMinutes(1));
    assertThat(rig.events("raid.block.repaired")).hasSize(1);
    var scrub = rig.stack.scheduler().await(rig.storage.aggregates().scrub("aggr0"));
    assertThat(scrub.repairedBlocks()).isZero();
    assertThat(file.pvbns()).isEqualTo(before);
    rig.check(file);
  }

  @Test
  void aDamagedBlockIsRepairedBeforeItIsCopiedOut() throws IOException {
    File old = file.mark().snapshot("old");
    rig.rot(file.pvbns().get(2));

    assertOverwriteStays(file, 2);

    rig.check(file, old);
  }

  private static void assertDisplaced(Block before, Block after) {
    assertThat(after.vvbn()).isEqualTo(before.vvbn());
    assertThat(after.pvbn()).isNotEqualTo(before.pvbn());
  }

  private static void assertOverwriteMoves(File file, int fbn) {
    long pvbn = file.pvbns().get(fbn);
    assertThat(overwrite(file, fbn).pvbn()).isNotEqualTo(pvbn);
  }

  private static void assertOverwriteStays(File file, int fbn) {
    long pvbn = file.pvbns().get(fbn);
    assertThat(overwrite(file, fbn).pvbn()).isEqualTo(pvbn);
  }

  /** Asserts that the block gets a new vvbn, and that no other changes at all. */
  private static Block overwrite(File file, int fbn) {
    List<Block> before = new ArrayList<>(file.layout());
    file.overwrite(fbn, 1);
    List<Block> after = new ArrayList<>(file.layout());
    Block written = after.remove(fbn);
    assertThat(written.vvbn()).isNotEqualTo(before.remove(fbn).vvbn());
    assertThat(after).isEqualTo(before);
    return written;
  }
}
