package cairn.fs.layer;

import cairn.api.fs.FileType;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;

/**
 * Where the blocks of one file lie, as of one consistency point. One thread at a time calls it, and
 * may wait for a disk. What cannot be read throws a {@link cairn.fs.format.DamagedException}.
 */
public final class StoredFile {
  private final StoredVolume volume;
  private final FsInfo image;
  private final BlockSource physical;
  private final BlockSource virtual;
  private final Inode inode;
  private final TreeReader tree;
  private final TreeReader counts;
  private final TreeReader.Window window = new TreeReader.Window();

  public StoredFile(StoredVolume volume, FsInfo image, long number, BlockSource physical) {
    this.volume = volume;
    this.image = image;
    this.physical = physical;
    virtual = volume.blocks(physical);
    inode = new InodeFile(image.inodeFile(), 1).read(virtual, number);
    tree = new TreeReader(inode.tree());
    counts = new TreeReader(image.referenceCounts());
  }

  public Inode inode() {
    return inode;
  }

  /** Whether it is a regular file of this generation. */
  public boolean isRegular(long generation) {
    return inode.isVisible()
        && inode.type() == FileType.REGULAR
        && inode.get(Inode.Field.GENERATION) == generation;
  }

  /** The virtual pointer at an fbn. */
  public Pointer leaf(long fbn) {
    return tree.leaf(virtual, fbn, window);
  }

  /** The first fbn from this one on that is not a hole, or {@link Blocks#END}. */
  public long nextData(long fbn) {
    return leaf(fbn).isHole() ? tree.nextData(virtual, fbn) : fbn;
  }

  /** The physical pointer for a virtual one. */
  public Pointer locate(Pointer block) {
    return volume.locate(physical, block);
  }

  /** Whether the block at an fbn is a parent volume's, or it or one above it is shared. */
  public boolean isDense(long fbn) {
    if (leaf(fbn).address() < volume.record().space().firstOwn()) {
      return true;
    }
    byte[] count = new byte[Integer.BYTES];
    for (int level = 0; image.sharesBlocks() && level <= inode.tree().level(); level++) {
      long vvbn = tree.find(virtual, level, fbn / Pointer.span(level)).address();
      int offset = (int) (vvbn % FsInfo.COUNTS_PER_BLOCK) * Integer.BYTES;
      counts.read(virtual, vvbn / FsInfo.COUNTS_PER_BLOCK, offset, MemorySegment.ofArray(count));
      if (Blocks.u32(count, 0) != 0) {
        return true;
      }
    }
    return false;
  }
}
