package cairn.testkit.check;

import cairn.api.raid.RaidArray;
import cairn.fs.cache.BlockSource;
import cairn.fs.check.Checker;
import cairn.fs.format.Blocks;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.RootRecord;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import cairn.fs.layer.SnapshotTable;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.TreeReader;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Shows the checker a stopped filer with some blocks changed as if their checksums agreed: what a
 * bug in the file system would leave, and a bad disk could not.
 */
final class Forgery {
  final byte[] rootBytes;
  final RootRecord root;
  final StoredVolume volume;

  private final SimulatedHardware.Stack stack;
  private final RaidArray array;
  private final BlockSource physical = this::read;
  private final BlockSource virtual;
  private final Map<Long, byte[]> forged = new HashMap<>();

  Forgery(Sample sample) throws IOException {
    stack = sample.hardware.bootReadOnly();
    array = stack.raid().open(stack.raid().find().getFirst().id(), true);
    rootBytes = array.root().clone();
    root = RootRecord.decode(rootBytes);
    volume =
        new StoredVolume(
            VolumeRecord.read(MemorySegment.ofArray(volumeRecord())),
            Map.of(),
            SnapshotTable.EMPTY);
    virtual = volume.blocks(physical);
  }

  /** A block of a physical tree, to be changed. */
  byte[] physical(TreeRoot tree, long fbn) {
    return edit(new TreeReader(tree).leaf(physical, fbn));
  }

  /** A block of one of the volume's trees, to be changed. */
  byte[] virtual(TreeRoot tree, long fbn) {
    return edit(volume.locate(physical, new TreeReader(tree).leaf(virtual, fbn)));
  }

  byte[] volumeRecord() {
    return physical(root.maps().volumeTable(), 0);
  }

  byte[] snapshotRecord(long id) {
    return physical(volume.record().history().table(), id);
  }

  /** Where a snapshot has a file's block. */
  Pointer placeIn(long snapshotId, long inode, long fbn) {
    FsInfo info = SnapshotRecord.read(MemorySegment.ofArray(snapshotRecord(snapshotId))).info();
    TreeRoot file = new InodeFile(info.inodeFile(), 1).read(virtual, inode).tree();
    return volume.locate(physical, new TreeReader(file).leaf(virtual, fbn));
  }

  byte[] fileBlock(long inode, long fbn) {
    return virtual(inode(inode).tree(), fbn);
  }

  Inode inode(long number) {
    return volume.inodes().read(virtual, number);
  }

  void changeInode(long number, Consumer<Inode> change) {
    Inode inode = inode(number);
    change.accept(inode);
    byte[] block = virtual(volume.record().info().inodeFile(), number / Inode.PER_BLOCK);
    MemorySegment.ofArray(block)
        .asSlice(number % Inode.PER_BLOCK * Inode.BYTES)
        .copyFrom(inode.bytes());
  }

  long vvbn(long inode, long fbn) {
    return new TreeReader(inode(inode).tree()).leaf(virtual, fbn).address();
  }

  Pointer place(long inode, long fbn) {
    return volume.locate(physical, Pointer.virtual(vvbn(inode, fbn), 1));
  }

  void remap(long vvbn, Pointer block) {
    Pointer parent =
        new TreeReader(volume.record().space().container())
            .find(physical, 1, vvbn / Pointer.PER_BLOCK);
    block.write(MemorySegment.ofArray(edit(parent)), (int) (vvbn % Pointer.PER_BLOCK));
  }

  /** Where a pvbn is: its data disk, and the offset on it. */
  long offsetBytes(long pvbn) {
    return (1 << 20) + pvbn % Blocks.BITS * Blocks.BYTES;
  }

  List<String> findings(int windowBlocks) throws IOException {
    List<String> findings = new ArrayList<>();
    Checker.Summary summary =
        Checker.check(
            forgedArray(), stack.logs(), findings::add, new Checker.Limits(windowBlocks, 1));
    if (summary.findings() != findings.size()) {
      throw new AssertionError(summary + " does not count " + findings);
    }
    return findings;
  }

  private RaidArray forgedArray() {
    InvocationHandler handler =
        (_, method, arguments) -> {
          Object result = method.invoke(array, arguments);
          if (method.getName().equals("read")) {
            overlay(
                (long) arguments[0], ((int[]) arguments[1]).length, (MemorySegment) arguments[2]);
          }
          return method.getName().equals("root") ? rootBytes : result;
        };
    return (RaidArray)
        Proxy.newProxyInstance(
            RaidArray.class.getClassLoader(), new Class<?>[] {RaidArray.class}, handler);
  }

  private void overlay(long firstPvbn, int count, MemorySegment into) {
    for (int index = 0; index < count; index++) {
      byte[] block = forged.get(firstPvbn + index);
      if (block != null) {
        Blocks.slice(into, index).copyFrom(MemorySegment.ofArray(block));
      }
    }
  }

  private byte[] edit(Pointer block) {
    byte[] contents = new byte[Blocks.BYTES];
    read(block, 0, MemorySegment.ofArray(contents));
    return forged.computeIfAbsent(block.address(), _ -> contents);
  }

  private void read(Pointer block, int offset, MemorySegment into) {
    MemorySegment buffer = Arena.ofAuto().allocate(Blocks.BYTES, Blocks.BYTES);
    array.read(block.address(), new int[] {block.checksum()}, buffer);
    overlay(block.address(), 1, buffer);
    into.copyFrom(buffer.asSlice(offset, into.byteSize()));
  }
}
