package cairn.testkit.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.storage.StorageException;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What NFSv3 cannot ask for: reservations, holes and copies on the server. */
class SpaceAndCopiesTest {
  private static final int MIB = 1 << 20;

  private final Rig rig = new Rig();

  @Test
  void aSnapshotWithoutRoomIsRefusedAndLeavesNothing() {
    Handle file = rig.create("file");
    byte[] bytes = rig.bytes(MIB);
    rig.write(file, 0, bytes);
    long kept = rig.store.create(rig.volumeId, "kept").id();
    rig.fillAggregate();
    assertThatThrownBy(() -> rig.store.create(rig.volumeId, "more"))
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("aggr0 is full");
    assertThatThrownBy(() -> rig.storage.aggregateSnapshots().create("aggr0", "more"))
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("aggr0 is full");
    rig.crashAndBoot();
    assertThat(rig.names()).containsExactly("kept");
    rig.store.restore(rig.volumeId, kept);
    rig.store.delete(rig.volumeId, Set.of(kept));
    assertThat(rig.read(file, 0, MIB)).isEqualTo(bytes);
  }

  @Test
  void unflushedDataIsNeverTakenForAHole() {
    Handle file = rig.create("file");
    rig.store.create(rig.volumeId, "empty");
    byte[] bytes = rig.bytes(10_000);
    rig.write(file, 8L * MIB, bytes);
    assertThat(rig.ask(new FileRequest.Seek(file, 0, false))).isEqualTo(8L * MIB);
    assertThat(rig.ask(new FileRequest.Seek(file, 8L * MIB, true)))
        .isEqualTo(8L * MIB + bytes.length);

    Handle range = rig.create("range");
    rig.ask(new FileRequest.CloneRange(range, 0, file, 8L * MIB, bytes.length));
    assertThat(rig.read(range, 0, bytes.length)).isEqualTo(bytes);

    byte[] later = rig.bytes(MIB);
    rig.write(file, MIB, later);
    var clone =
        new FileRequest.CloneFile(rig.root, FileName.of("whole"), file, false, NewAttributes.NONE);
    Handle whole = rig.ask(clone).file().handle();
    rig.crashAndBoot();
    assertThat(rig.read(whole, MIB, MIB)).isEqualTo(later);
    assertThat(rig.read(whole, 8L * MIB, bytes.length)).isEqualTo(bytes);
  }
}
