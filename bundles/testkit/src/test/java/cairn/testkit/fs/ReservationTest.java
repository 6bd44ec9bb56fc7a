package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.Quotas;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A reserved file can be written whatever else has happened. */
class ReservationTest {
  private static final int MIB = 1 << 20;
  private static final int PIECE_BYTES = 256 * 1024;

  private Box box;

  @BeforeEach
  void boot() throws IOException {
    box = new Box(1, RaidLevel.RAID4, 3, 26 * MIB);
  }

  @ParameterizedTest
  @ValueSource(strings = {"no snapshot", "volume", "aggregate", "clone"})
  void itIsWrittenOnAFullAggregate(String keeper) throws IOException {
    Handle lun = reserve("lun", 12 * MIB);
    if (!keeper.equals("no snapshot")) {
      write(lun, 12 * MIB);
    }
    switch (keeper) {
      case "volume" -> box.snapshot("s");
      case "aggregate" -> box.storage().aggregateSnapshots().create("aggr0", "s");
      case "clone" -> clone(lun);
      default -> {}
    }
    box.storage().volumes().create("other", "aggr0", 1L << 30);
    fill(box.session.root("other"));
    box.boot();

    write(lun, 12 * MIB);
    byte[] last = write(lun, 12 * MIB);

    box.check();
    assertThat(box.session.read(lun, 12 * MIB - PIECE_BYTES, PIECE_BYTES)).isEqualTo(last);
  }

  @Test
  void itIsWrittenInAFullVolumeAndNoFurtherSnapshotIsTaken() throws IOException {
    box.storage().volumes().resize("vol0", 20 * MIB);
    Handle lun = reserve("lun", 8 * MIB);
    write(lun, 8 * MIB);
    box.snapshot("first");
    assertThat(fill(box.root())).isBetween(3L * MIB, 4L * MIB);

    write(lun, 8 * MIB);

    assertThatThrownBy(() -> box.snapshot("second")).hasMessageContaining("reserved LUNs");
    assertThat(box.volume().usedBytes()).isLessThanOrEqualTo(20L * MIB);
    box.check();
  }

  @Test
  void whatWouldLeaveNoRoomIsRefused() {
    box.storage().volumes().resize("vol0", 12 * MIB);
    Handle lun = reserve("lun", 8 * MIB);
    write(lun, 4 * MIB);

    assertNoSpace(() -> reserve("second", 8 * MIB));
    assertNoSpace(
        () ->
            box.session.ask(
                new FileRequest.SetAttributes(lun, NewAttributes.NONE.withSize(13 * MIB), null)));
    assertNoSpace(() -> clone(lun));
    assertThatThrownBy(() -> box.snapshot("s")).hasMessageContaining("reserved LUNs");
    assertThatThrownBy(() -> box.storage().volumes().resize("vol0", 6 * MIB))
        .hasMessageContaining("reserves");
  }

  @Test
  void anAggregateCannotPromiseMoreThanItHas() {
    reserve("lun", 30 * MIB);
    assertNoSpace(() -> reserve("second", 30 * MIB));

    box.session.remove(box.root(), "lun");
    reserve("third", 30 * MIB);
    box.settle();
    assertThat(box.volume().reservedBytes()).isBetween(30L * MIB, 31L * MIB);
  }

  @Test
  void sharingByOtherFilesPaysForWhatItMakesTheVolumeKeep() throws IOException {
    box.storage().volumes().resize("vol0", 12 * MIB);
    write(reserve("lun", 8 * MIB), 8 * MIB);
    byte[] bytes = box.bytes(PIECE_BYTES);
    Handle other = box.session.create(box.root(), "other", bytes);
    Handle range = box.session.create(box.root(), "range", new NewFile.Regular(false));
    box.settle();

    assertNoSpace(() -> clone(other));
    box.session.ask(new FileRequest.CloneRange(range, 0, other, 0, PIECE_BYTES));

    box.check();
    assertThat(box.session.read(range, 0, PIECE_BYTES)).isEqualTo(bytes);
    assertThat(box.volume().availableBytes()).isGreaterThan(3L * MIB);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCloneAndAReservationSeeEachOtherBeforeAConsistencyPoint(boolean cloneFirst) {
    box.storage().volumes().resize("vol0", 12 * MIB);
    Handle lun = box.session.create(box.root(), "lun", new NewFile.Regular(false));
    write(lun, 8 * MIB);
    Handle other = box.session.create(box.root(), "other", box.bytes(PIECE_BYTES));
    box.settle();
    Runnable reserve =
        () -> box.session.ask(new FileRequest.SetFlags(lun, Set.of(FileFlag.RESERVED), Set.of()));
    Runnable clone = () -> clone(other);

    (cloneFirst ? clone : reserve).run();

    assertNoSpace(cloneFirst ? reserve : clone);
  }

  @Test
  void changesToAnotherVolumesInodesLeaveItsSpaceAlone() throws IOException {
    box.storage().volumes().create("other", "aggr0", 1L << 30);
    Handle top = box.session.root("other");
    List<Handle> files =
        IntStream.range(0, 4000)
            .mapToObj(number -> box.session.create(top, "f" + number, new NewFile.Regular(false)))
            .toList();
    box.storage().snapshots().create(top.volumeId(), "s");
    Handle lun = reserve("lun", 12 * MIB);
    fill(top);

    var chmod = NewAttributes.NONE.withMode(0400);
    assertNoSpace(
        () -> {
          for (int index = 0; index < files.size(); index += 8) {
            box.session.ask(new FileRequest.SetAttributes(files.get(index), chmod, null));
          }
        });

    write(lun, 12 * MIB);
    box.check();
  }

  @Test
  void aRestoreBringsBackNoReservationThatLacksRoom() throws IOException {
    reserve("lun", 20 * MIB);
    long snapshot = box.snapshot("s").id();
    box.session.remove(box.root(), "lun");
    Runnable restore = () -> box.storage().snapshots().restore(box.volumeId(), snapshot);
    box.settle();
    box.storage().volumes().resize("vol0", 12 * MIB);
    assertThatThrownBy(restore::run).hasMessageContaining("reserved LUNs");
    box.storage().volumes().resize("vol0", 1L << 30);
    box.storage().volumes().create("other", "aggr0", 1L << 30);
    fill(box.session.root("other"));
    assertThatThrownBy(restore::run).hasMessageContaining("aggr0 is full");

    box.storage().volumes().destroy("other");
    restore.run();

    write(box.session.lookup(box.root(), "lun"), 20 * MIB);
    box.check();
  }

  @Test
  void aQuotaStopsOtherFilesAndNotIt() {
    var tree = new Quotas.Target(Quotas.Kind.TREE, Quotas.WHOLE_VOLUME, 0);
    box.storage().quotas().set(box.volumeId(), tree, new Quotas.Amount(2 * MIB, 0));

    write(reserve("lun", 4 * MIB), 4 * MIB);

    assertThatThrownBy(() -> box.session.create(box.root(), "other", box.bytes(PIECE_BYTES)))
        .hasMessageContaining("QUOTA_EXCEEDED");
  }

  private Handle reserve(String name, long sizeBytes) {
    Handle file = box.session.create(box.root(), name, new NewFile.Regular(false));
    box.session.ask(
        new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(sizeBytes), null));
    box.session.ask(new FileRequest.SetFlags(file, Set.of(FileFlag.values()), Set.of()));
    return file;
  }

  private void clone(Handle file) {
    box.session.ask(
        new FileRequest.CloneFile(
            box.root(), FileName.of("copy"), file, false, NewAttributes.NONE));
  }

  /** Returns the last piece. */
  private byte[] write(Handle file, int lengthBytes) {
    byte[] piece = null;
    for (int offset = 0; offset < lengthBytes; offset += PIECE_BYTES) {
      piece = box.bytes(PIECE_BYTES);
      box.session.write(file, offset, piece, true);
    }
    return piece;
  }

  /** Returns how much there was room for. */
  private long fill(Handle directory) {
    Handle file = box.session.create(directory, "filler", new NewFile.Regular(false));
    long[] offset = {0};
    for (int pieceBytes : new int[] {PIECE_BYTES, 4096}) {
      assertNoSpace(
          () -> {
            while (offset[0] < 1L << 30) {
              box.session.write(file, offset[0], new byte[pieceBytes], false);
              offset[0] += pieceBytes;
            }
          });
    }
    return offset[0];
  }

  private static void assertNoSpace(Runnable action) {
    assertThatThrownBy(action::run)
        .cause()
        .isInstanceOfSatisfying(
            FileException.class,
            refusal -> assertThat(refusal.error()).isEqualTo(FileError.NO_SPACE));
  }
}
