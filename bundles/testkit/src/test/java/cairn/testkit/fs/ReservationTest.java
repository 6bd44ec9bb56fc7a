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
import java.io.IOException;
import java.util.Set;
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
