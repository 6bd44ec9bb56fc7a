package cairn.fs.check;

import cairn.fs.cache.BlockSource;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.directory.EntryBlock;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.VolumeRecord;
import cairn.fs.tree.TreeReader;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The live file system of a volume, or one of its snapshots, as the disks have it. */
final class VolumeImage implements BlockSource {
  private static final int MOST_NAMES_IN_A_PATH = 256;
  private static final int MOST_SETTINGS_BLOCKS = 4096;
  private static final int SHORTCUTS = 16;

  private record Listed(long directory, long fbn, List<DirectoryEntry> entries) {}

  final int slot;
  final VolumeRecord record;
  final FsInfo info;
  private final @Nullable SnapshotRecord snapshot;
  private final BlockSource physical;
  private final Map<Long, VolumeImage> volumesById;
  private final TreeReader container;
  private final MapFile inodeFile;

  /** The directory block that was parsed last. Neighbouring inodes mostly have names in one. */
  private Listed listed = new Listed(0, 0, List.of());

  /** A live file system. A clone finds its parent among the volumes. */
  VolumeImage(
      int slot, VolumeRecord record, BlockSource physical, Map<Long, VolumeImage> volumesById) {
    this(slot, record, null, physical, volumesById);
  }

  private VolumeImage(
      int slot,
      VolumeRecord record,
      @Nullable SnapshotRecord snapshot,
      BlockSource physical,
      Map<Long, VolumeImage> volumesById) {
    this.slot = slot;
    this.record = record;
    this.snapshot = snapshot;
    this.physical = physical;
    this.volumesById = volumesById;
    info = snapshot == null ? record.info() : snapshot.info();
    container = new TreeReader(record.space().container(), SHORTCUTS);
    inodeFile = new MapFile(info.inodeFile(), this);
  }

  VolumeImage at(SnapshotRecord other) {
    return new VolumeImage(slot, record, other, physical, volumesById);
  }

  /** The same image, so that what is read through it goes with it. */
  VolumeImage fresh() {
    return new VolumeImage(slot, record, snapshot, physical, volumesById);
  }

  @Nullable VolumeImage parent() {
    return volumesById.get(record.history().parentId());
  }

  /** The volume's snapshots, the oldest first. */
  List<SnapshotRecord> snapshots(Findings findings) {
    return new MapFile(record.history().table(), physical)
        .records(
            findings,
            part("the snapshot table"),
            (id, block) -> {
              SnapshotRecord found = SnapshotRecord.read(MemorySegment.ofArray(block));
              if (found.id() != id) {
                throw new IllegalStateException("it has the id " + found.id());
              }
              return found;
            });
  }

  String name() {
    return "volume "
        + record.label().name()
        + (snapshot == null ? "" : ", snapshot " + snapshot.label().name());
  }

  Supplier<String> part(String what) {
    return () -> name() + ", " + what;
  }

  MapFile activeMap() {
    return new MapFile(info.activeMap(), this);
  }

  boolean inherits(long vvbn) {
    return record.history().parentId() != 0 && vvbn < record.space().firstOwn();
  }

  /** The container map's pointer for a vvbn: this volume's, or that of the one it came from. */
  Pointer locate(Pointer virtual) {
    VolumeImage owner = this;
    for (int depth = 0; owner.inherits(virtual.address()); depth++) {
      owner = owner.parent();
      if (owner == null || depth == AggregateMaps.MAX_VOLUMES) {
        throw new IllegalStateException("vvbn " + virtual.address() + " is of a missing parent");
      }
    }
    Pointer found =
        virtual.hasBlock() ? owner.container.leaf(physical, virtual.address()) : virtual;
    if (found.isHole()) {
      throw new IllegalStateException("vvbn " + virtual.address() + " is not in the container map");
    }
    if (!found.hasBlock()) {
      throw new DamagedException();
    }
    return found;
  }

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    physical.read(locate(block), offset, into);
  }

  /** Throws unless the settings can be parsed. */
  void readSettings() {
    var file = new MapFile(record.settings(), physical);
    int blocks = SettingsCodec.blocks(file.block(0));
    if (blocks < 1 || blocks > MOST_SETTINGS_BLOCKS) {
      throw new IllegalStateException("their length is impossible");
    }
    var bytes = new ByteArrayOutputStream();
    for (int fbn = 0; fbn < blocks; fbn++) {
      bytes.writeBytes(file.block(fbn));
    }
    SettingsCodec.decode(bytes.toByteArray());
  }

  Inode inode(long number) {
    int offset = (int) (number % Inode.PER_BLOCK) * Inode.BYTES;
    byte[] block = inodeFile.block(number / Inode.PER_BLOCK);
    return new Inode(number, Arrays.copyOfRange(block, offset, offset + Inode.BYTES));
  }

  /** Visits the inodes that are not free. One that is in trouble does not hide the others. */
  void forEachInode(Findings findings, Consumer<Inode> visitor) {
    findings.attempt(
        part("the inode file"),
        () -> inodeFile.forEachBlock(fbn -> forEachInodeIn(fbn, findings, visitor)));
  }

  void forEachInodeIn(long fbn, Findings findings, Consumer<Inode> visitor) {
    for (int within = 0; within < Inode.PER_BLOCK; within++) {
      long number = fbn * Inode.PER_BLOCK + within;
      findings.attempt(() -> describe(number), () -> visit(number, visitor));
    }
  }

  private void visit(long number, Consumer<Inode> visitor) {
    Inode inode = inode(number);
    if (!inode.isFree()) {
      visitor.accept(inode);
    }
  }

  MapFile file(Inode inode) {
    return new MapFile(inode.tree(), this);
  }

  /** The key tree in one of the reserved inodes. */
  KeyFile keys(long number) {
    return new KeyFile(file(inode(number)), 0);
  }

  /** The entry at a cookie, if that inode is a directory and has one there. */
  @Nullable DirectoryEntry entry(long directory, long cookie) {
    long fbn = Math.floorDiv(cookie, Blocks.BYTES);
    if (listed.directory() != directory || listed.fbn() != fbn) {
      listed = new Listed(directory, fbn, entries(inode(directory), fbn));
    }
    return listed.entries().stream().filter(e -> e.cookie() == cookie).findFirst().orElse(null);
  }

  private List<DirectoryEntry> entries(Inode inode, long fbn) {
    if (!inode.isVisible() || !inode.isDirectory() || fbn < 0) {
      return List.of();
    }
    var block = new EntryBlock(fbn, file(inode).block(fbn));
    return block.holdsEntries() ? block.entries() : List.of();
  }

  /** An inode by its path, or as nearly so as its names allow. */
  String describe(long number) {
    String path = path(number);
    if (path != null) {
      String within = snapshot == null ? "" : "/.snapshot/" + snapshot.label().name();
      return "/vol/" + record.label().name() + within + path + " (inode " + number + ")";
    } else if (number == ReservedInodes.INODE_MAP) {
      return name() + ", the inode map";
    } else if (number == ReservedInodes.ALTERNATE_NAMES) {
      return name() + ", the alternate names";
    } else if (number == ReservedInodes.QTREES) {
      return name() + ", the qtree table";
    } else if (number == ReservedInodes.SHOWN_QTREES) {
      return name() + ", the qtrees that show a snapshot";
    } else if (number == ReservedInodes.LUNS) {
      return name() + ", the index of LUNs";
    }
    return name() + ", inode " + number;
  }

  private @Nullable String path(long number) {
    var path = new StringBuilder();
    long at = number;
    try {
      for (int names = 0; at != ReservedInodes.ROOT; names++) {
        Inode inode = inode(at);
        String step = step(inode);
        if (step == null || names == MOST_NAMES_IN_A_PATH) {
          return null;
        }
        path.insert(0, step);
        at = inode.get(Inode.Field.PARENT);
      }
    } catch (RuntimeException _) {
      return null;
    }
    return path.toString();
  }

  /** What an inode adds to its parent's path. A stream's is {@code FILE:NAME}. */
  private @Nullable String step(Inode inode) {
    if (inode.isAcl() || inode.isStreamDirectory()) {
      return inode.isAcl() ? ", the ACL" : ":";
    }
    DirectoryEntry entry = entry(inode.get(Inode.Field.PARENT), inode.get(Inode.Field.COOKIE));
    return entry == null || entry.inode() != inode.number()
        ? null
        : (inode.has(Inode.STREAM_FLAG) ? "" : "/") + entry.name();
  }
}
