package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.mirror.SnapshotDiff;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a qtree mirror sends follows the change. */
class QtreeCostTest {
  private static final int KIB = 1024;
  private static final int MIB = 1024 * KIB;

  private final QtreeEngines engines = new QtreeEngines();
  private final SimulatedFiler source = engines.from.filer;
  private final Handle top = engines.from.top();

  @Test
  void smallFilesShareFramesAndAChangeAmongThemCostsLittle() throws IOException {
    List<Handle> files = createMany(10_000, 100);
    assertThat(engines.update()).isLessThan(files.size() * 300L);

    for (int index = 0; index < 10; index++) {
      source.write(files.get(index * 999), 0, 100);
      source.ask(new FileRequest.Rename(top, name(index * 500), top, FileName.of("new" + index)));
    }
    assertThat(engines.update()).isLessThan(32 * KIB);
  }

  @Test
  void aLargeDirectoryIsComparedInAFewSteps() {
    createMany(10_000, 0);
    long baseId = source.snapshot().id();
    source.ask(new FileRequest.Remove(top, name(5000), false));
    long snapshotId = source.snapshot().id();

    var before = new Handle(top.volumeId(), baseId, top.inode(), top.generation());
    SnapshotDiff.Entries gone = source.storage.diff().entries(before, snapshotId, 0, 1024);

    assertThat(gone.entries()).extracting(SnapshotDiff.Entry::name).containsExactly(name(5000));
    assertThat(gone.afterCookie()).isEqualTo(SnapshotDiff.END);
    assertThat(source.storage.diff().inodes(top.volumeId(), baseId, snapshotId, 0)).hasSize(2);
  }

  @Test
  void holesDoNotTravelAndStayHoles() throws IOException {
    Handle file = source.create(top, "sparse", 0);
    for (long gib = 0; gib < 100; gib += 10) {
      source.write(file, gib << 30, MIB);
    }
    assertThat(engines.update()).isBetween(10L * MIB, 10L * MIB + 64 * KIB);

    source.write(file, (50L << 30) + 8 * KIB, 100 * KIB);
    source.ask(new FileRequest.Punch(file, 0, 45L << 30));
    assertThat(engines.update()).isBetween(100L * KIB, 128L * KIB);
    SimulatedFiler destination = engines.to.filer;
    var lookup = new FileRequest.Lookup(engines.to.top(), FileName.of("sparse"), false);
    Handle copy = destination.ask(lookup).file().handle();
    assertThat(destination.ask(new FileRequest.Seek(copy, 0, false))).isEqualTo(50L << 30);
  }

  @Test
  void blocksThatOnlyChangeTheirAddressDoNotTravel() throws IOException {
    Handle original = source.create(top, "original", MIB);
    Handle twin = source.create(top, "twin", 0);
    // From a snapshot this copies, and from the live file it shares.
    var frozen =
        new Handle(top.volumeId(), source.snapshot().id(), original.inode(), original.generation());
    source.ask(new FileRequest.CloneRange(twin, 0, frozen, 0, MIB));
    engines.update();

    source.ask(new FileRequest.CloneRange(twin, 0, original, 0, MIB));
    source.write(twin, 64 * KIB, 4 * KIB);
    assertThat(engines.update()).isLessThan(24 * KIB);
  }

  @Test
  void aRenamedTreeIsNotSentAgain() throws IOException {
    source.create(source.create(top, "old", new NewFile.Directory()), "file", MIB);
    engines.update();

    Handle parent = source.create(top, "parent", new NewFile.Directory());
    source.ask(new FileRequest.Rename(top, FileName.of("old"), parent, FileName.of("new")));
    assertThat(engines.update()).isLessThan(28 * KIB);
  }

  @Test
  void otherQtreesAreLeftOut() throws IOException {
    source.create(source.newQtree("other").root(), "file", MIB);
    source.create(source.root(), "file", MIB);

    assertThat(engines.update()).isLessThan(24 * KIB);
  }

  @Test
  void aResyncInReverseSendsLittleMoreThanTheChange() throws IOException {
    createMany(2000, 8 * KIB);
    long baselineBytes = engines.update();

    for (int index = 0; index < 20; index++) {
      var again =
          new FileRequest.Create(
              engines.to.top(), name(index), new NewFile.Regular(true), NewAttributes.NONE);
      engines.to.filer.write(engines.to.filer.ask(again).file().handle(), 0, 8 * KIB);
    }
    source.ask(new FileRequest.Remove(top, name(1000), false));
    engines.reverse();

    assertThat(engines.update()).isLessThan(baselineBytes * 13 / 1000);
  }

  private List<Handle> createMany(int count, int sizeBytes) {
    List<Handle> files = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      files.add(source.create(top, name(index).toString(), sizeBytes));
    }
    return files;
  }

  private static FileName name(int index) {
    return FileName.of("file-" + index);
  }
}
