package cairn.testkit.wip;

import static cairn.testkit.wip.Rig.BLOCK;
import static cairn.testkit.wip.Rig.PLOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.layout.FileLayouts.Block;
import cairn.testkit.wip.Rig.File;
import cairn.wip.reallocate.Job;
import cairn.wip.reallocate.Reallocator;
import cairn.wip.reallocate.Surroundings;
import cairn.wip.reallocate.Tally;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Laying files out again, on request and after a restore. */
class ReallocatorTest {
  private static final int PLOTS = 2;
  private static final Duration A_WHILE = Duration.ofMinutes(1);

  private final Rig rig = new Rig();
  private Reallocator reallocator = start();

  @Test
  void aFragmentedFileBecomesContiguousAndItsSnapshotStillSharesIt() throws IOException {
    File file = fragmented();
    File old = file.snapshot("old");
    List<Long> vvbns = file.layout().stream().map(Block::vvbn).toList();
    long volumeBytes = rig.volume().usedBytes();
    long aggregateBytes = aggregateBytes();

    assertThat(reallocate(file)).isEqualTo(new Tally(PLOTS * PLOT, 0, 0, 0));

    assertThat(file.runs()).isEqualTo(PLOTS);
    assertThat(file.layout()).isEqualTo(old.layout()).extracting(Block::vvbn).isEqualTo(vvbns);
    assertThat(rig.volume().usedBytes()).isCloseTo(volumeBytes, within(4L * BLOCK));
    assertThat(aggregateBytes()).isCloseTo(aggregateBytes, within(32L * BLOCK));
    assertThat(reallocate(file).movedBlocks()).isZero();
    rig.check(file, old);
  }

  @Test
  void whatIsWrittenMeanwhileIsKept() throws IOException {
    File file = fragmented().mark();
    Job job = reallocator.start(file.handle, "/vol/vol0/table", file.bytes.length);

    while (!job.ended().isDone()) {
      file.age(3);
      rig.stack.scheduler().step();
    }

    assertThat(file.runs()).isEqualTo(PLOTS);
    rig.check(file);
  }

  @Test
  void whatIsSharedOrLockedIsLeftAndNamed() throws IOException {
    File file = fragmented();
    List<Long> before = file.pvbns();
    long id = rig.storage.aggregateSnapshots().create("aggr0", "frozen").id();
    assertThat(reallocate(file)).isEqualTo(new Tally(0, 0, PLOTS * PLOT, 0));
    rig.storage.aggregateSnapshots().delete("aggr0", id);
    File clone = rig.cloneOf(file, "clone");
    rig.sync();

    assertThat(reallocate(file).describe()).contains("moved nothing", "MiB that is shared");

    assertThat(file.pvbns()).isEqualTo(before);
    assertThat(rig.events("wip.reallocated").getFirst()).contains("aggregate snapshot");
    rig.check(file, clone);
  }

  @Test
  void aRestoredVolumeIsLaidOutAgainButForItsUnmarkedFiles() throws IOException {
    File unmarked = fragmented();
    File file = restoredAndScattered();
    List<Long> untouched = unmarked.pvbns();

    rig.stack.scheduler().advance(A_WHILE);

    assertThat(file.runs()).isEqualTo(PLOTS);
    assertThat(unmarked.pvbns()).isEqualTo(untouched);
    assertNothingIsDue();
    rig.check(file, unmarked);
  }

  @Test
  void aRestoredFileIsLaidOutAgain() throws IOException {
    File live = rig.create("marked", PLOTS * PLOT).mark().fill();
    File old = live.snapshot("old");
    live.age(200);
    rig.ask(
        new FileRequest.CloneFile(
            rig.volume().root(), FileName.of("marked"), old.handle, true, NewAttributes.NONE));
    File file = old.copyAt(live.handle);

    rig.stack.scheduler().advance(A_WHILE);

    assertThat(file.runs()).isEqualTo(PLOTS);
    rig.check(file, old);
  }

  @Test
  void aSweepThatIsCutOffIsDoneAfterTheBoot() throws IOException {
    File file = restoredAndScattered();
    reallocator = start();
    rig.hardware.cutPowerAfter(5);
    rig.stack.scheduler().advance(A_WHILE);
    assertThat(rig.hardware.hasPower()).isFalse();

    rig.boot(true);
    reallocator = start();
    rig.stack.scheduler().advance(A_WHILE);

    assertThat(file.runs()).isEqualTo(PLOTS);
    rig.check(file);
  }

  @Test
  void aSweepThatIsStoppedStaysStopped() {
    File file = restoredAndScattered();
    Job job = reallocator.start(rig.volume());
    reallocator.close();
    assertThat(job.ended()).isCompletedExceptionally();
    reallocator = start();
    reallocator.start(rig.volume());

    assertThat(reallocator.stop(rig.volume().root())).isTrue();

    assertNothingIsDue();
    assertThat(reallocator.stop(file.handle)).isFalse();
  }

  @Test
  void aJobWhoseVolumeIsDestroyedFailsAndTheNextOneRuns() {
    File file = fragmented();
    rig.storage.volumes().create("doomed", "aggr0", 1L << 30);
    var doomed = rig.storage.volumes().find("doomed").orElseThrow().root();
    rig.storage.volumes().destroy("doomed");

    Job job = reallocator.start(doomed, "/vol/doomed/table", 1);

    assertThat(reallocate(file).movedBlocks()).isPositive();
    assertThat(job.ended()).isCompletedExceptionally();
    assertThat(rig.events("wip.reallocate.failed")).singleElement().asString().contains("doomed");
  }

  private void assertNothingIsDue() {
    rig.stack.scheduler().advance(A_WHILE);
    long operations = rig.hardware.operations();
    reallocator.close();
    reallocator = start();
    rig.stack.scheduler().runUntil(() -> !rig.stack.scheduler().step() || hasJobs());
    assertThat(reallocator.jobs()).isEmpty();
    assertThat(rig.hardware.operations()).isEqualTo(operations);
  }

  private boolean hasJobs() {
    return !reallocator.jobs().isEmpty();
  }

  /** The snapshot's blocks were displaced, so the restore brings back a file in pieces. */
  private File restoredAndScattered() {
    File live = rig.create("marked", PLOTS * PLOT).mark().fill();
    File old = live.snapshot("old");
    live.age(200);
    live.snapshot("later");
    rig.storage.snapshots().restore(rig.volumeId, old.handle.snapshotId());
    File file = old.copyAt(live.handle);
    assertThat(file.runs()).isGreaterThan(100);
    return file;
  }

  private File fragmented() {
    File file = rig.create("table", PLOTS * PLOT).fill();
    file.age(300);
    assertThat(file.runs()).isGreaterThan(100);
    return file;
  }

  private Tally reallocate(File file) {
    Job job = reallocator.start(file.handle, "/vol/vol0/table", file.bytes.length);
    return rig.stack.scheduler().await(job.ended());
  }

  private long aggregateBytes() {
    return rig.storage.aggregates().list().getFirst().usedBytes();
  }

  private Reallocator start() {
    return new Reallocator(
        new Surroundings(
            rig.storage.volumes(),
            rig.storage.settings(),
            rig.storage.layouts(),
            rig.stack.scheduler(),
            rig.stack.events()));
  }
}
