package cairn.testkit.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import cairn.api.raid.RaidLevel;
import cairn.fs.directory.EntryBlock;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Move;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.TreeRoot;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each kind of structure is damaged in turn, and must be named. */
class CheckerTest {
  private static final int ONE_PASS = 1 << 24;
  private static final int FIRST_ENTRY = 48;
  private static final int FIRST_KEY = 16;
  private static final int FS_INFO = 512;
  private static final int BASE_ID = 1648;
  private static final int FLAG_TOTALS = FS_INFO + 416;
  private static final int RECEIPT = 2560;
  private static final int MOVE_LIST = 56 + 464;
  private static final int ASIDE_BLOCKS = 56 + 536;
  static final Sample SAMPLE = new Sample(RaidLevel.RAID4).halt();

  private static final Sample AGED = new Sample(RaidLevel.RAID4).withHistory().halt();

  /** In a pattern, a star stands for any text. The passes must not change what is found. */
  static DynamicTest finds(String pattern, Consumer<Forgery> damage) {
    return finds(SAMPLE, pattern, damage);
  }

  private static DynamicTest finds(Sample sample, String pattern, Consumer<Forgery> damage) {
    return dynamicTest(
        pattern,
        () -> {
          var forgery = new Forgery(sample);
          damage.accept(forgery);
          List<String> findings = forgery.findings(ONE_PASS);
          assertNamed(findings, pattern);
          assertThat(forgery.findings(Blocks.BITS)).containsExactlyInAnyOrderElementsOf(findings);
        });
  }

  private static void assertNamed(List<String> findings, String pattern) {
    String expression = "\\Q" + pattern.replace("*", "\\E.*\\Q") + "\\E.*";
    assertThat(findings).anyMatch(finding -> finding.matches(expression), pattern);
  }

  @Test
  void findsNothingAfterAHaltOrACrash() throws IOException {
    assertThat(new Forgery(SAMPLE).findings(Blocks.BITS)).isEmpty();
    assertThat(new Forgery(AGED).findings(Blocks.BITS)).isEmpty();
    assertThat(new Forgery(new Sample(RaidLevel.RAID4).crash()).findings(ONE_PASS)).isEmpty();
  }

  @Test
  void namesTheFileOfABlockBeyondRepair() throws IOException {
    Sample sample = new Sample(RaidLevel.RAID0).halt();
    var forgery = new Forgery(sample);
    long pvbn = forgery.place(sample.big, 3).address();
    sample.hardware.disks().forEach(disk -> disk.rot(forgery.offsetBytes(pvbn)));
    assertNamed(
        forgery.findings(ONE_PASS),
        "/vol/vol0/dir/big (inode *), block 3: pvbn " + pvbn + " fails its checksum");
  }

  @Test
  void namesTheStripeOfABlockThatParityCanMend() throws IOException {
    for (String disk : List.of("d0", "d1", "d2")) {
      Sample sample = new Sample(RaidLevel.RAID4).halt();
      var forgery = new Forgery(sample);
      long pvbn = forgery.place(sample.big, 3).address();
      sample.hardware.disk(disk).rot(forgery.offsetBytes(pvbn));
      assertThat(forgery.findings(ONE_PASS))
          .singleElement()
          .asString()
          .startsWith("RAID group 0, stripe " + pvbn % Blocks.BITS + ": parity and data disagree");
    }
  }

  @Test
  void missesALogOnlyIfItIsNeeded() throws IOException {
    Sample crashed = new Sample(RaidLevel.RAID0).crash();
    crashed.hardware.logDevices().getLast().die();
    assertNamed(new Forgery(crashed).findings(ONE_PASS), "the log: cannot be read");
    Sample halted = new Sample(RaidLevel.RAID0).halt();
    halted.hardware.logDevices().getLast().die();
    assertThat(new Forgery(halted).findings(ONE_PASS)).isEmpty();
  }

  @TestFactory
  Stream<DynamicTest> aggregate() {
    return Stream.of(
        finds("the root: the count of used blocks", f -> f.rootBytes[56]++),
        finds("the root: the count of map blocks", f -> f.rootBytes[64]++),
        finds("the free queue: is malformed", f -> f.rootBytes[80 + 6 * 72]++),
        finds("*: pvbn * lies beyond the provisioned", f -> Blocks.putU64(f.rootBytes, 1024, 1)),
        finds(
            "volume vol0, the container map, block *: pvbn * is free in the active map",
            f -> flipPvbn(f, f.place(SAMPLE.big, 0).address())),
        finds("the active map: pvbn 36000 is leaked", f -> flipPvbn(f, 36000)),
        finds(
            "the space map, area 32: the count of used blocks",
            f ->
                f.physical(f.root.maps().spaceMap(), 0)[
                    2 * Blocks.BITS / AggregateMaps.AREA_BLOCKS]++),
        finds(
            "the space map, area 0: the count of used blocks is 1, but should be 0",
            f -> f.physical(f.root.maps().spaceMap(), 0)[0]++),
        finds(
            "volume vol0, the container map, block *: the owner map gives pvbn",
            f -> {
              long pvbn = f.place(SAMPLE.big, 0).address();
              byte[] owners = f.physical(f.root.maps().ownerMap(), pvbn / Owner.PER_BLOCK);
              owners[(int) (pvbn % Owner.PER_BLOCK) * Long.BYTES]++;
            }),
        finds(
            "volume vol0, the container map, block *: pvbn * is also used elsewhere",
            f -> f.remap(f.vvbn(SAMPLE.big, 0), f.place(SAMPLE.big, 1))),
        finds(
            "*: is malformed: pvbn 7 is on no disk",
            f -> f.remap(f.vvbn(SAMPLE.big, 0), Pointer.physical(7, 0))),
        finds(
            "volume vol0, the settings: is malformed",
            f -> f.physical(f.volume.record().settings(), 0)[4] = 100));
  }

  @TestFactory
  Stream<DynamicTest> volume() {
    return Stream.of(
        finds("volume vol0: the count of used blocks", f -> f.volumeRecord()[FS_INFO]++),
        finds("volume vol0: the count of blocks being freed", f -> f.volumeRecord()[FS_INFO + 8]++),
        finds("volume vol0: the count of files", f -> f.volumeRecord()[FS_INFO + 16]++),
        finds(
            "volume vol0, the free queue: is malformed",
            f -> f.volumeRecord()[FS_INFO + 48 + 5 * 72]++),
        finds("volume vol0, the active map: vvbn 9000 is leaked", f -> flipVvbn(f, 9000)),
        finds(
            "/vol/vol0/dir/big *, block 2: vvbn * is free in the active map",
            f -> flipVvbn(f, f.vvbn(SAMPLE.big, 2))),
        finds(
            "volume vol0, the container map, block *: vvbn * is mapped, but free",
            f ->
                flip(
                    f.physical(f.volume.record().space().allocatedMap(), 0),
                    f.vvbn(SAMPLE.big, 2))),
        finds(
            "/vol/vol0/dir/big *, block 2: *is not in the container map",
            f -> f.remap(f.vvbn(SAMPLE.big, 2), Pointer.HOLE)),
        finds(
            "/vol/vol0/dir/small *, block 0: vvbn * is also used elsewhere",
            f -> point(f, Pointer.virtual(f.vvbn(SAMPLE.big, 2), 1))),
        finds(
            "/vol/vol0/dir/small *, block 0: the count in its pointer is 2",
            f -> point(f, Pointer.virtual(f.vvbn(SAMPLE.small, 0), 2))),
        finds("/vol/vol0/dir/small *, block 0: was lost earlier", f -> point(f, Pointer.DAMAGED)));
  }

  @TestFactory
  Stream<DynamicTest> inodes() {
    return Stream.of(
        finds(
            "/vol/vol0/dir/small *: the link count is 1, but should be 2",
            f -> f.changeInode(SAMPLE.small, inode -> inode.set(Inode.Small.LINKS, 1))),
        finds(
            "/vol/vol0/dir *: the link count is 2, but should be 3",
            f -> f.changeInode(SAMPLE.directory, inode -> inode.set(Inode.Small.LINKS, 2))),
        finds("/vol/vol0/dir/big *: the count of blocks", f -> set(f, SAMPLE.big, Field.BLOCKS, 1)),
        finds(
            "/vol/vol0/dir/big *: has blocks beyond its end",
            f -> set(f, SAMPLE.big, Field.SIZE_BYTES, 4096)),
        finds(
            "/vol/vol0/dir/small *: has data beyond its end",
            f -> set(f, SAMPLE.small, Field.SIZE_BYTES, 4500)),
        finds(
            "/vol/vol0/dir/ti?ny *: its size of 300 bytes is impossible",
            f -> set(f, SAMPLE.tiny, Field.SIZE_BYTES, 300)),
        finds("/vol/vol0/dir/big *: is free in the inode map", f -> flipInode(f, SAMPLE.big)),
        finds("volume vol0, inode 999: is free, but used", f -> flipInode(f, 999)),
        finds(
            "volume vol0, inode " + SAMPLE.big + ": its primary name does not lead to it",
            f -> set(f, SAMPLE.big, Field.COOKIE, FIRST_ENTRY)),
        finds(
            "/vol/vol0/dir/small *: its alternate name at * in inode 2 does not lead to it",
            f -> f.fileBlock(ReservedInodes.ALTERNATE_NAMES, 0)[FIRST_KEY + 16]++),
        finds(
            "/vol/vol0 (inode 2), entry second: inode * does not know of this name",
            f -> f.fileBlock(ReservedInodes.ALTERNATE_NAMES, 0)[2] = 0),
        finds(
            "volume vol0, inode " + SAMPLE.inner + ": cannot be reached from the root",
            f -> set(f, SAMPLE.directory, Field.PARENT, SAMPLE.inner)));
  }

  @TestFactory
  Stream<DynamicTest> directories() {
    return Stream.of(
        finds(
            "/vol/vol0/dir *, entry inner: leads to inode 999, which is not a file",
            f -> Blocks.putU64(f.fileBlock(SAMPLE.directory, 0), FIRST_ENTRY, 999)),
        finds(
            "/vol/vol0/dir *, entry inner: says REGULAR, but its inode is DIRECTORY",
            f -> f.fileBlock(SAMPLE.directory, 0)[FIRST_ENTRY + 12] = 1),
        finds(
            "/vol/vol0/dir *, entry i/ner: no file can have this name",
            f -> f.fileBlock(SAMPLE.directory, 0)[FIRST_ENTRY + 17] = '/'),
        finds(
            "/vol/vol0/dir *: is malformed",
            f -> f.fileBlock(SAMPLE.directory, 0)[FIRST_ENTRY + 8] = 0),
        finds("/vol/vol0/crowd *: the count of entries", f -> f.fileBlock(SAMPLE.crowd, 0)[24]++),
        finds(
            "/vol/vol0/crowd *, entry name1: the name is there twice",
            f -> f.fileBlock(SAMPLE.crowd, 0)[FIRST_ENTRY + 20] = '1'),
        finds(
            "/vol/vol0/crowd *, entry Name0: is not in the index",
            f -> f.fileBlock(SAMPLE.crowd, 0)[FIRST_ENTRY + 16] = 'N'),
        finds("/vol/vol0/crowd *: *does not cover its range", f -> indexRoot(f)[FIRST_KEY]++),
        finds(
            "/vol/vol0/crowd *: its list of blocks with room goes astray",
            f -> f.fileBlock(SAMPLE.crowd, 0)[16] = 1));
  }

  @Test
  void namesAFileThatOnlyAnOldSnapshotHas() throws IOException {
    Sample sample = new Sample(RaidLevel.RAID0).withHistory().halt();
    var forgery = new Forgery(sample);
    long pvbn = forgery.placeIn(1, sample.small, 0).address();
    sample.hardware.disks().forEach(disk -> disk.rot(forgery.offsetBytes(pvbn)));
    assertNamed(
        forgery.findings(ONE_PASS),
        "/vol/vol0/.snapshot/old/dir/small (inode *), block 0: pvbn " + pvbn + " fails");
  }

  @TestFactory
  Stream<DynamicTest> history() {
    return Stream.of(
        finds(
            AGED,
            "volume vol0, snapshot old: the count of used blocks",
            f -> f.snapshotRecord(1)[FS_INFO]++),
        finds(
            AGED,
            "volume vol0, snapshot new: the count of files",
            f -> f.snapshotRecord(3)[FS_INFO + 16]++),
        finds(
            AGED,
            "volume vol0, the snapshot table, record 2: is malformed",
            f -> f.snapshotRecord(2)[0]++),
        finds(
            AGED,
            "volume vol0: vvbn * is in images that are not neighbours",
            f -> f.snapshotRecord(2)[8] = 77),
        finds(
            AGED,
            "volume vol0, the allocated map: vvbn 9000 is leaked",
            f -> flip(f.physical(f.volume.record().space().allocatedMap(), 0), 9000)),
        finds(
            AGED,
            "volume vol0, the allocated map: vvbn * is in use, but not allocated",
            f ->
                flip(f.physical(f.volume.record().space().allocatedMap(), 0), f.vvbn(AGED.big, 0))),
        finds(
            AGED,
            "volume vol0, the reference counts: vvbn 1 has 0 more pointers than one, not 1",
            f -> f.virtual(f.volume.record().info().referenceCounts(), 0)[Integer.BYTES]++),
        finds(
            AGED,
            "/vol/vol0/twin *: vvbn * is also used elsewhere",
            f -> Arrays.fill(f.virtual(f.volume.record().info().referenceCounts(), 0), (byte) 0)),
        finds(
            AGED,
            "volume vol0, the usage of *: the count of blocks",
            f -> f.virtual(f.volume.record().info().usage(), 0)[FIRST_KEY + 8]++),
        finds(AGED, "volume vol0: the count of file blocks", f -> f.volumeRecord()[FS_INFO + 32]++),
        finds(
            AGED,
            "/vol/vol0/dir *, entry big: is in qtree 1",
            f -> f.changeInode(AGED.big, inode -> inode.set(Inode.Small.QTREE, 1))),
        finds(
            AGED,
            "/vol/vol0/q *: is listed as the top of qtree 2",
            f -> f.fileBlock(ReservedInodes.QTREES, 0)[FIRST_KEY]++),
        finds(
            AGED,
            "volume copy: the count of inherited blocks",
            f -> cloneRecord(f)[FS_INFO + 24]++),
        finds(AGED, "volume copy: vvbn * is not in its base", f -> cloneRecord(f)[BASE_ID] = 1),
        finds(AGED, "volume copy: is a clone of a snapshot that", f -> cloneRecord(f)[BASE_ID] = 9),
        finds(AGED, "the root: the count of blocks in aggregate snapshots", f -> f.rootBytes[72]++),
        finds(
            AGED,
            "aggregate snapshot frozen: the root: the count of used blocks",
            f -> f.physical(f.root.maps().snapshotTable(), 0)[8]++));
  }

  @TestFactory
  Stream<DynamicTest> flags() {
    return Stream.of(
        finds(AGED, "volume vol0: the count of marked files", f -> f.volumeRecord()[FLAG_TOTALS]++),
        finds(AGED, "volume vol0: the count of reserved", f -> f.volumeRecord()[FLAG_TOTALS + 8]++),
        finds(
            AGED, "volume vol0: the count of blocks in", f -> f.volumeRecord()[FLAG_TOTALS + 16]++),
        finds(
            "/vol/vol0/dir *: has the flag RESERVED, but is no regular file",
            f -> f.changeInode(SAMPLE.directory, i -> i.setFlag(Inode.RESERVED_FLAG, true))),
        finds(
            "/vol/vol0/dir/big *: is a LUN, but is not in the index",
            f -> f.changeInode(SAMPLE.big, inode -> inode.setFlag(Inode.LUN_FLAG, true))),
        finds(
            AGED,
            "*: is listed as a LUN, and is not",
            f -> f.fileBlock(ReservedInodes.LUNS, 0)[FIRST_KEY]--),
        finds(
            AGED,
            "volume vol0, the qtrees that show a snapshot: there is no qtree 2",
            f -> f.fileBlock(ReservedInodes.SHOWN_QTREES, 0)[FIRST_KEY]++));
  }

  @TestFactory
  Stream<DynamicTest> plotsAndMoves() {
    var block = new Owner(Owner.container(0), 0, 1);
    var other = new Owner(Owner.container(0), 0, 2);
    return Stream.of(
        finds("the root: the count of free blocks in plots", f -> f.rootBytes[ASIDE_BLOCKS]++),
        finds("the root: the count of free blocks in plots is 0", f -> makePlot(f, 32)),
        finds("the space map, area 35: is a plot with no block in use", f -> makePlot(f, 35)),
        finds(
            "the move list, entry 0: * is no volume's block",
            f -> listMoves(f, new Move(new Owner(Owner.ACTIVE_MAP, 0, 0), 36000, false))),
        finds(
            "the move list, entry 0: is malformed: pvbn 7 is on no disk",
            f -> listMoves(f, new Move(block, 7, true))),
        finds(
            "the move list, entry 1: pvbn 36000 is the home of another block too",
            f -> listMoves(f, new Move(block, 36000, false), new Move(other, 36000, false))),
        finds(
            "the move list, entry 1: vvbn 1 has another home too",
            f -> listMoves(f, new Move(block, 36000, false), new Move(block, 36001, false))));
  }

  @TestFactory
  Stream<DynamicTest> stagedBlocks() {
    String staged = "volume vol0, the staged blocks: ";
    return Stream.of(
        finds(staged + "belong to no transfer", f -> f.volumeRecord()[RECEIPT + 8]++),
        finds(staged + "the count of shadow blocks", f -> f.volumeRecord()[RECEIPT + 24]++),
        finds(staged + "vvbn 9000 has arrived, but is in neither map", f -> arrive(f, 9000)),
        finds(
            staged + "vvbn * has arrived over a block that an image has",
            f -> arrive(f, f.vvbn(SAMPLE.big, 1))),
        finds(
            staged + "vvbn 0 is in the shadow map, but has not arrived",
            f -> borrowBlock(f, f.volumeRecord(), RECEIPT + 32)));
  }

  private static void makePlot(Forgery forgery, int area) {
    forgery.physical(forgery.root.maps().spaceMap(), 0)[2 * area + 1] |= (byte) 0x80;
  }

  private static void listMoves(Forgery forgery, Move... moves) {
    byte[] list = borrowBlock(forgery, forgery.rootBytes, MOVE_LIST);
    for (int index = 0; index < moves.length; index++) {
      moves[index].write(MemorySegment.ofArray(list), index);
    }
  }

  private static void arrive(Forgery forgery, long vvbn) {
    flip(borrowBlock(forgery, forgery.volumeRecord(), RECEIPT + 104), vvbn);
  }

  /** Makes a block of the big file the first of an empty physical tree, and returns it zeroed. */
  private static byte[] borrowBlock(Forgery forgery, byte[] record, int treeOffset) {
    MemorySegment pointers = MemorySegment.ofArray(record).asSlice(treeOffset + Long.BYTES);
    forgery.place(SAMPLE.big, 0).write(pointers, 0);
    byte[] block = forgery.fileBlock(SAMPLE.big, 0);
    Arrays.fill(block, (byte) 0);
    return block;
  }

  private static byte[] cloneRecord(Forgery forgery) {
    return forgery.physical(forgery.root.maps().volumeTable(), 1);
  }

  private static byte[] indexRoot(Forgery forgery) {
    var head = new EntryBlock(0, forgery.fileBlock(SAMPLE.crowd, 0));
    return forgery.fileBlock(SAMPLE.crowd, head.get(EntryBlock.Header.INDEX_ROOT));
  }

  static void set(Forgery forgery, long number, Field field, long value) {
    forgery.changeInode(number, inode -> inode.set(field, value));
  }

  private static void point(Forgery forgery, Pointer block) {
    forgery.changeInode(SAMPLE.small, inode -> block.write(inode.body(), 0));
  }

  private static void flipPvbn(Forgery forgery, long pvbn) {
    flip(forgery.physical(forgery.root.maps().activeMap(), pvbn / Blocks.BITS), pvbn);
  }

  private static void flipVvbn(Forgery forgery, long vvbn) {
    TreeRoot activeMap = forgery.volume.record().info().activeMap();
    flip(forgery.virtual(activeMap, vvbn / Blocks.BITS), vvbn);
  }

  static void flipInode(Forgery forgery, long number) {
    flip(forgery.fileBlock(ReservedInodes.INODE_MAP, 0), number);
  }

  private static void flip(byte[] bitmap, long bit) {
    bitmap[(int) (bit % Blocks.BITS / Byte.SIZE)] ^= (byte) (1 << bit % Byte.SIZE);
  }
}
