package cairn.fs.layer;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.VolumeLabel;
import cairn.fs.format.VolumeRecord;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.Map;

/** A volume as of one consistency point. Any thread may call it. */
public final class StoredVolume {
  private static final int SHORTCUTS = 512;

  private final VolumeRecord record;
  private final Map<String, String> settings;
  private final TreeReader container;
  private final TreeReader inodeFile;

  public StoredVolume(VolumeRecord record, Map<String, String> settings) {
    this.record = record;
    this.settings = settings;
    container = new TreeReader(record.container(), SHORTCUTS);
    inodeFile = new TreeReader(record.info().inodeFile(), SHORTCUTS);
  }

  public VolumeRecord record() {
    return record;
  }

  public VolumeLabel label() {
    return record.label();
  }

  public Map<String, String> settings() {
    return settings;
  }

  /** The physical pointer that the container map has for a virtual one. */
  public Pointer locate(BlockSource physical, Pointer virtual) {
    Pointer found = virtual.hasBlock() ? container.leaf(physical, virtual.address()) : virtual;
    if (!found.hasBlock()) {
      throw new DamagedException();
    }
    return found;
  }

  /** Reads the volume's blocks by their virtual pointers. */
  public BlockSource blocks(BlockSource physical) {
    return (virtual, offset, into) -> physical.read(locate(physical, virtual), offset, into);
  }

  /** Reads an inode through a source that {@link #blocks} returned. */
  public Inode inode(BlockSource virtual, long number) {
    byte[] bytes = new byte[Inode.BYTES];
    int offset = (int) (number % Inode.PER_BLOCK) * Inode.BYTES;
    inodeFile.read(virtual, number / Inode.PER_BLOCK, offset, MemorySegment.ofArray(bytes));
    return new Inode(number, bytes);
  }
}
