package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Acl;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Principal;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.fs.cache.BlockCache;
import cairn.fs.cache.BlockSource;
import cairn.fs.cache.Buffers;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.check.Checker;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Committed;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.Tables;
import cairn.fs.tree.TreeReader;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Damage that no parity covers: an error, a path, and no further harm. */
class DamageTest {
  private static final int SIZE = 40 * Blocks.BYTES;

  private final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(2, 16 << 20, 4 << 20, 1));
  private final byte[] contents = new byte[SIZE];
  private SimulatedHardware.Stack stack;
  private Session session;
  private Handle directory;
  private Handle victim;
  private Handle bystander;

  @BeforeEach
  void fill() throws IOException {
    new Random(1).nextBytes(contents);
    boot();
    session.storage().aggregates().create("aggr0", RaidLevel.RAID0, List.of("d0"), false);
    session.storage().volumes().create("vol0", "aggr0", 1L << 30);
    directory = session.create(session.root("vol0"), "dir", new NewFile.Directory());
    bystander = session.create(directory, "bystander", contents);
    for (int other = 0; other < Inode.PER_BLOCK; other++) {
      session.create(directory, "empty" + other, new byte[0]);
    }
    victim = session.create(directory, "victim", contents);
  }

  @Test
  void aReadOfALostBlockFailsNamesTheFileAndAnOverwriteMendsIt() throws IOException {
    rot((volume, source) -> treeOfVictim(volume, source).find(source, 0, 7));

    assertFails(() -> session.read(victim, 0, SIZE));
    assertThat(session.read(victim, 0, 7 * Blocks.BYTES)).isEqualTo(blocks(0, 7));
    assertNamed("/vol/vol0/dir/victim");

    session.write(victim, 7 * Blocks.BYTES, blocks(7, 8), true);
    assertThat(session.read(victim, 0, SIZE)).isEqualTo(contents);
  }

  @Test
  void aScrubNamesTheFile() throws IOException {
    rot((volume, source) -> treeOfVictim(volume, source).find(source, 0, 33));

    var result = stack.scheduler().await(session.storage().aggregates().scrub("aggr0"));

    assertThat(result.lostBlocks()).isEqualTo(1);
    assertNamed("/vol/vol0/dir/victim");
  }

  @Test
  void aLostIndirectBlockStopsNoConsistencyPointAndNeverReadsAsZeros() throws IOException {
    rot((volume, source) -> treeOfVictim(volume, source).find(source, 1, 0));

    session.write(victim, 0, blocks(0, 1), true);
    session.storage().aggregates().sync();
    boot();

    assertThat(session.read(victim, 0, Blocks.BYTES)).isEqualTo(blocks(0, 1));
    assertFails(() -> session.read(victim, Blocks.BYTES, 1));
    replaceVictim();
  }

  @Test
  void theNameOfALostInodeCanBeGivenToACopy() throws IOException {
    rot(
        (volume, source) ->
            new TreeReader(volume.record().info().inodeFile())
                .leaf(source, victim.inode() / Inode.PER_BLOCK));

    assertFails(() -> session.ask(new FileRequest.GetAttributes(victim)));
    assertThat(session.ask(new FileRequest.ReadDirectory(directory, 0, 99, true)).entries())
        .hasSize(Inode.PER_BLOCK + 4);
    replaceVictim();
  }

  @Test
  void aLostAclNamesItsFileAndCanBeReplaced() throws IOException {
    var entry = new Acl.Entry(Acl.Type.ALLOW, 0, 1, Principal.user(7));
    var acl = new Acl(0, Collections.nCopies(100, entry));
    var protect = new FileRequest.SetAttributes(victim, NewAttributes.NONE.withAcl(acl), null);
    session.ask(protect);
    rot((volume, source) -> firstBlockOfAttachment(volume, source, Inode.Field.ACL));
    stack.scheduler().await(session.storage().aggregates().scrub("aggr0"));
    assertNamed("/vol/vol0/dir/victim");
    assertFails(() -> session.ask(new FileRequest.GetAcl(victim)));
    session.ask(protect);
    assertThat(session.ask(new FileRequest.GetAcl(victim)).acl()).isEqualTo(acl);
  }

  @Test
  void aStreamThatOutlivesItsFileIsStale() throws IOException {
    Handle streams = session.ask(new FileRequest.Streams(victim, true)).handle();
    Handle stream = session.create(streams, "fork", contents);
    rot((volume, source) -> firstBlockOfAttachment(volume, source, Inode.Field.STREAMS));
    replaceVictim();
    assertThatThrownBy(() -> session.write(stream, 0, contents, true))
        .rootCause()
        .hasFieldOrPropertyWithValue("error", FileError.STALE);
  }

  @Test
  void anAggregateWhoseDiskHangsStopsAloneAndComesBack() {
    session.storage().aggregates().create("aggr1", RaidLevel.RAID0, List.of("d1"), false);
    session.storage().volumes().create("vol1", "aggr1", 1L << 30);
    hardware.disk("d0").hang();

    assertThatThrownBy(() -> session.storage().aggregates().sync()).hasMessageContaining("aggr0");
    assertThat(session.storage().aggregates().list().getFirst().problem()).contains("aggr online");
    assertThat(session.read(session.create(session.root("vol1"), "f", contents), 0, SIZE))
        .isEqualTo(contents);

    hardware.disk("d0").revive();
    session.storage().aggregates().online("aggr0", false);
    assertThat(session.read(victim, 0, SIZE)).isEqualTo(contents);
  }

  @Test
  void aLostActiveMapIsWorkedOutAgain() throws IOException {
    rotPhysical(
        (committed, disk) -> new TreeReader(committed.root().maps().activeMap()).leaf(disk, 1));

    for (int round = 0; round < 120; round++) {
      session.write(victim, 0, contents, true);
      session.storage().aggregates().sync();
    }
    replaceVictim();
    session.storage().close();

    stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
    }
    assertThat(findings).isEmpty();
  }

  @Test
  void aDiskThatIsGoneForAWhileIsNotTakenForDamage() throws IOException {
    Handle full = session.create(directory, "full", new NewFile.Directory());
    session.create(full, "inner", contents);
    session.storage().close();
    boot();
    session.lookup(directory, "bystander");
    hardware.disk("d0").die();
    stack.raid().patrol(Duration.ofDays(7));

    assertThatThrownBy(
            () -> session.ask(new FileRequest.Remove(directory, FileName.of("full"), true)))
        .rootCause()
        .hasFieldOrPropertyWithValue("error", FileError.TRY_AGAIN);

    hardware.disk("d0").revive();
    session.storage().aggregates().online("aggr0", false);
    assertThat(session.read(session.lookup(directory, "full", "inner"), 0, SIZE))
        .isEqualTo(contents);
    assertThat(hardware.events()).noneMatch(event -> event.code().equals("fs.file.damaged"));
  }

  private void replaceVictim() throws IOException {
    session.remove(directory, "victim");
    Handle copy = session.create(directory, "victim", contents);
    session.storage().aggregates().sync();
    boot();
    assertThat(session.read(copy, 0, SIZE)).isEqualTo(contents);
    assertThat(session.read(bystander, 0, SIZE)).isEqualTo(contents);
  }

  /** Rots the block that a virtual pointer leads to. */
  private void rot(BiFunction<StoredVolume, BlockSource, Pointer> choice) throws IOException {
    rotPhysical(
        (committed, disk) -> {
          StoredVolume volume = committed.volumes().get(0);
          return volume.locate(disk, choice.apply(volume, volume.blocks(disk)));
        });
  }

  /** Halts, rots a block, and boots. */
  private void rotPhysical(BiFunction<Committed, BlockSource, Pointer> choice) throws IOException {
    session.storage().close();
    stack = hardware.bootReadOnly();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      BlockSource disk =
          new PhysicalBlocks(array, new BlockCache(1 << 20), new Buffers(0), _ -> {}).fromDisk();
      long pvbn = choice.apply(Tables.load(RootRecord.decode(array.root()), disk), disk).address();
      long stripe = pvbn - array.geometry().getFirst().firstPvbns().getFirst();
      hardware.disk("d0").rot((1 << 20) + stripe * Blocks.BYTES);
    }
    boot();
  }

  private TreeReader treeOfVictim(StoredVolume volume, BlockSource source) {
    return new TreeReader(volume.inodes().read(source, victim.inode()).tree());
  }

  private Pointer firstBlockOfAttachment(
      StoredVolume volume, BlockSource source, Inode.Field field) {
    long number = volume.inodes().read(source, victim.inode()).get(field);
    return new TreeReader(volume.inodes().read(source, number).tree()).leaf(source, 0);
  }

  private void boot() throws IOException {
    stack = hardware.boot();
    session = Session.boot(stack, hardware.events().size());
  }

  private void assertNamed(String path) {
    stack.scheduler().advance(Duration.ofSeconds(5));
    stack.scheduler().runUntilIdle();
    assertThat(hardware.events())
        .filteredOn(event -> event.code().equals("fs.file.damaged"))
        .isNotEmpty()
        .allMatch(event -> event.message().contains(path));
  }

  private static void assertFails(Runnable request) {
    assertThatThrownBy(request::run)
        .rootCause()
        .isInstanceOfSatisfying(
            FileException.class, refusal -> assertThat(refusal.error()).isEqualTo(FileError.IO));
  }

  private byte[] blocks(int from, int to) {
    return Arrays.copyOfRange(contents, from * Blocks.BYTES, to * Blocks.BYTES);
  }
}
