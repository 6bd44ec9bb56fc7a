package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.mirror.VolumeSender;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.fs.format.FsInfo;
import cairn.fs.format.MirrorRoot;
import cairn.fs.format.SnapshotRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Set;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A mirror's destination takes a snapshot whole or not at all, whatever it is sent. */
class ReceiverTest {
  private static final int BLOCK = VolumeSender.BLOCK_BYTES;
  private static final int FILE_BYTES = 1 << 20;

  private Box source;
  private Box copy;
  private Handle file;
  private Snapshot first;
  private byte[] firstBytes;

  @BeforeEach
  void initialize() throws IOException {
    source = new Box(1, RaidLevel.RAID0, 1, 32 << 20);
    copy = new Box(2, RaidLevel.RAID_DP, 5, 12 << 20);
    firstBytes = source.bytes(FILE_BYTES);
    file = source.session.create(source.root(), "f", firstBytes);
    first = source.snapshot("first");
    copy.storage().receiver().setMirror(copy.volumeId(), true);
    stage(first, lacking(first));
    commit(first, Set.of(), Set.of());
  }

  @Test
  void reusedVvbnsAreUnseenUntilTheCommitAndSurviveACut() throws IOException {
    byte[] later = reuseFirstsBlocks();
    Snapshot second = source.snapshot("second");

    stage(second, lacking(second));
    copy.settle();
    copy.check();
    assertThat(contents()).isEqualTo(firstBytes);
    assertThat(copy.storage().receiver().begin(copy.volumeId(), second.uuid())).isTrue();

    assertThatThrownBy(() -> commit(second, Set.of(), Set.of()))
        .hasMessageContaining("snapshot first is only at the destination");
    assertThat(contents()).isEqualTo(firstBytes);

    commit(second, Set.of(), Set.of(first.uuid()));
    copy.check();
    copy.settle();
    assertThat(contents()).isEqualTo(later);
    assertThat(copy.volume().usedBytes()).isEqualTo(second.referencedBytes());
  }

  @Test
  void anAbortGivesAllSpaceBack() throws IOException {
    copy.settle();
    long used = copy.volume().usedBytes();
    reuseFirstsBlocks();
    Snapshot second = source.snapshot("second");
    stage(second, lacking(second));
    copy.settle();

    copy.storage().receiver().abort(copy.volumeId());
    copy.settle();

    copy.check();
    assertThat(copy.volume().usedBytes()).isEqualTo(used);
    assertThat(contents()).isEqualTo(firstBytes);
  }

  @Test
  void aSnapshotThatLacksAnyOneBlockIsRefused() {
    source.session.write(file, 0, source.bytes(BLOCK), true);
    Snapshot second = source.snapshot("second");
    long[] all = lacking(second, first);
    for (long left : all) {
      copy.storage().receiver().abort(copy.volumeId());
      stage(second, LongStream.of(all).filter(vvbn -> vvbn != left).toArray());
      assertThatThrownBy(() -> commit(second, Set.of(first.uuid()), Set.of()))
          .hasMessageContaining("vvbn " + left + " has not arrived");
    }
    assertThat(contents()).isEqualTo(firstBytes);
  }

  @Test
  void aBlockOfTheBaseCannotBeReplaced() {
    Snapshot second = source.snapshot("second");
    stage(second, lacking(second, first));
    copy.storage()
        .receiver()
        .stage(
            copy.volumeId(),
            second.uuid(),
            new long[] {lacking(first)[9]},
            ByteBuffer.wrap(copy.bytes(BLOCK)));

    assertThatThrownBy(() -> commit(second, Set.of(first.uuid()), Set.of()))
        .hasMessageContaining("disagrees with snapshot first");
    assertThat(contents()).isEqualTo(firstBytes);
  }

  @Test
  void aMirrorIsReadOnlyUntilItIsBrokenAndThenItsCountersGoOn() throws IOException {
    for (int mounts = 0; mounts < 3; mounts++) {
      source.boot();
    }
    long change =
        source
            .session
            .ask(new FileRequest.Write(file, 0, ByteBuffer.wrap(firstBytes), true))
            .file()
            .after()
            .change();
    Snapshot second = source.snapshot("second");
    stage(second, lacking(second, first));
    commit(second, Set.of(first.uuid()), Set.of());
    assertThatThrownBy(() -> copy.session.remove(copy.root(), "f"))
        .hasMessageContaining("read-only");
    assertThatThrownBy(() -> copy.snapshot("own")).hasMessageContaining("is a mirror");

    copy.storage().receiver().setMirror(copy.volumeId(), false);
    assertThat(copy.session.create(copy.root(), "new", firstBytes).generation())
        .isGreaterThan(change);
    copy.session.remove(copy.root(), "f");
    copy.settle();

    copy.check();
    Handle kept = copy.session.lookup(copy.root(), ".snapshot", "second", "f");
    assertThat(copy.session.read(kept, 0, FILE_BYTES)).isEqualTo(firstBytes);
  }

  /** The active map is that of an image in which the file is gone, and the inodes still have it. */
  @Test
  void anImageThatContradictsItselfHarmsNoOtherVolume() throws IOException {
    copy.storage().volumes().create("other", "aggr0", 1L << 30);
    Handle bystander = copy.session.create(copy.session.root("other"), "f", firstBytes);
    source.session.ask(new FileRequest.Punch(file, 0, FILE_BYTES));
    source.settle();
    Snapshot second = source.snapshot("second");
    stage(second, lacking(second, first));
    MirrorRoot root = rootOf(second);
    FsInfo old = rootOf(first).snapshot().info();
    FsInfo info =
        new FsInfo(
            root.snapshot().info().usedBlocks(),
            0,
            old.files(),
            0,
            old.fileBlocks(),
            old.usageNodes(),
            old.inodeFile(),
            root.snapshot().info().activeMap(),
            old.referenceCounts(),
            old.usage(),
            old.freeQueue(),
            old.flagged());
    var record = new SnapshotRecord(second.id(), 0, 0, info, root.snapshot().label());
    var forged =
        new MirrorRoot(record, root.salt(), root.nextInode(), 0, root.stamp(), root.relatives());
    var receiver = copy.storage().receiver();
    receiver.commit(
        copy.volumeId(), forged.encode(), Set.of(first.uuid()), Set.of(), second.uuid(), "test");
    receiver.setMirror(copy.volumeId(), false);

    copy.session.remove(copy.root(), "f");
    copy.settle();
    copy.boot();
    copy.storage().volumes().destroy("vol0");

    copy.session.write(bystander, FILE_BYTES, firstBytes, true);
    copy.check();
    assertThat(copy.session.read(bystander, 0, FILE_BYTES)).isEqualTo(firstBytes);
  }

  private MirrorRoot rootOf(Snapshot snapshot) throws IOException {
    return MirrorRoot.decode(
        source.storage().sender().root(source.volumeId(), snapshot.id(), Set.of(first.uuid())));
  }

  /** Overwrites the file until the search for vvbns has come round to those that it first had. */
  private byte[] reuseFirstsBlocks() {
    source.storage().snapshots().delete(source.volumeId(), Set.of(first.id()));
    long previous = 0;
    while (true) {
      byte[] bytes = source.bytes(FILE_BYTES);
      source.session.write(file, 0, bytes, true);
      source.settle();
      long vvbn =
          source.storage().layouts().blocks(file, FILE_BYTES / BLOCK - 1, 1).getFirst().vvbn();
      if (vvbn < previous) {
        return bytes;
      }
      previous = vvbn;
    }
  }

  private long[] lacking(Snapshot snapshot, Snapshot... common) {
    VolumeSender sender = source.storage().sender();
    BitSet bits = sender.page(source.volumeId(), snapshot.id(), 0);
    for (Snapshot other : common) {
      bits.andNot(sender.page(source.volumeId(), other.id(), 0));
    }
    return bits.stream().asLongStream().toArray();
  }

  private void stage(Snapshot snapshot, long[] vvbns) {
    ByteBuffer blocks = ByteBuffer.allocate(vvbns.length * BLOCK);
    source.storage().sender().read(source.volumeId(), snapshot.id(), vvbns, blocks);
    copy.storage().receiver().begin(copy.volumeId(), snapshot.uuid());
    copy.storage().receiver().stage(copy.volumeId(), snapshot.uuid(), vvbns, blocks);
  }

  private void commit(Snapshot snapshot, Set<UUID> common, Set<UUID> deleted) {
    byte[] root = source.storage().sender().root(source.volumeId(), snapshot.id(), common);
    copy.storage()
        .receiver()
        .commit(copy.volumeId(), root, common, deleted, snapshot.uuid(), "test");
  }

  private byte[] contents() {
    return copy.session.read(copy.session.lookup(copy.root(), "f"), 0, FILE_BYTES);
  }
}
