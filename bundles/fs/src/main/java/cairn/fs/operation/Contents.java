package cairn.fs.operation;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Pointer;
import cairn.fs.volume.StagedFile;
import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * The bytes of a regular file or a symbolic link, for one change.
 *
 * <p>A file is inline from when it is empty until it outgrows its inode. No block lies beyond the
 * end of a file, and the rest of its last block, or of its inode, is zeros.
 */
final class Contents {
  private final StagedFile file;

  Contents(StagedFile file) {
    this.file = file;
  }

  /** Fills a buffer from within the file. Blocks that are not in memory are deferred. */
  void read(long offset, MemorySegment into) {
    if (isInline()) {
      into.copyFrom(file.inode().body().asSlice(offset, into.byteSize()));
      return;
    }
    file.blocks().expect(into.byteSize() / Blocks.BYTES);
    for (long done = 0; done < into.byteSize(); ) {
      int inBlock = (int) ((offset + done) % Blocks.BYTES);
      long length = Math.min(Blocks.BYTES - inBlock, into.byteSize() - done);
      file.blocks()
          .readOrDefer((offset + done) / Blocks.BYTES, inBlock, into.asSlice(done, length));
      done += length;
    }
  }

  /** Writes at least one byte. */
  void write(long offset, MemorySegment data) {
    long end = offset + data.byteSize();
    if (isInline() && end <= Inode.BODY_BYTES) {
      file.edit().body().asSlice(offset).copyFrom(data);
      grow(end, 0);
      return;
    }
    long added = Blocks.covering(end) - offset / Blocks.BYTES;
    for (long at = offset; at < end; ) {
      long fbn = at / Blocks.BYTES;
      int inBlock = (int) (at % Blocks.BYTES);
      boolean whole = inBlock == 0 && end - at >= Blocks.BYTES;
      long length =
          whole
              ? (end - at) / Blocks.BYTES * Blocks.BYTES
              : Math.min(Blocks.BYTES - inBlock, end - at);
      MemorySegment part = data.asSlice(at - offset, length);
      if (whole) {
        file.write(fbn, part);
      } else {
        MemorySegment block = copyOfBlock(fbn);
        block.asSlice(inBlock).copyFrom(part);
        file.write(fbn, block);
      }
      at += length;
    }
    leaveInode(offset >= Blocks.BYTES);
    grow(end, added);
  }

  /** Points consecutive fbns at blocks that the volume has, or makes them holes. */
  void share(long firstFbn, List<Pointer> blocks) {
    leaveInode(firstFbn > 0);
    for (int start = 0, end = 1; start < blocks.size(); start = end++) {
      if (blocks.get(start).isHole()) {
        while (end < blocks.size() && blocks.get(end).isHole()) {
          end++;
        }
        file.punch(firstFbn + start, firstFbn + end);
      } else {
        file.share(firstFbn + start, blocks.get(start));
      }
    }
    grow((firstFbn + blocks.size()) * Blocks.BYTES, blocks.size());
  }

  void resize(long size) {
    if (size >= file.inode().sizeBytes()) {
      if (size > Inode.BODY_BYTES) {
        leaveInode(true);
      }
      grow(size, 0);
      return;
    }
    zero(size, file.inode().sizeBytes());
    Inode inode = file.edit();
    inode.set(Field.SIZE_BYTES, size);
    if (size == 0) {
      inode.body().fill((byte) 0);
      inode.setFlag(Inode.INLINE_FLAG, true);
    }
    grow(size, 0);
  }

  /** Makes a range of the file read as zeros, and frees the blocks in which nothing is left. */
  void zero(long from, long to) {
    if (isInline()) {
      file.edit().body().asSlice(from, to - from).fill((byte) 0);
      return;
    }
    long firstWhole = Blocks.covering(from);
    long endWhole = to == file.inode().sizeBytes() ? Blocks.END : to / Blocks.BYTES;
    if (firstWhole < endWhole) {
      file.punch(firstWhole, endWhole);
    }
    long headEnd = Math.min(to, firstWhole * Blocks.BYTES);
    zeroWithinBlock(from, headEnd);
    zeroWithinBlock(Math.max(headEnd, endWhole * Blocks.BYTES), to);
  }

  /** Gives blocks of zeros to the holes in a range, and extends the file to its end. */
  void allocate(long from, long to) {
    boolean keepsFirstBlock = isInline() && file.inode().sizeBytes() > 0;
    resize(Math.max(to, file.inode().sizeBytes()));
    long added = 0;
    for (long fbn = from / Blocks.BYTES; !isInline() && fbn < Blocks.covering(to); fbn++) {
      if (!(fbn == 0 && keepsFirstBlock) && file.blocks().isHole(fbn)) {
        file.write(fbn, Blocks.ZEROS);
        added++;
      }
    }
    grow(to, added);
  }

  /** The first byte of data, or of a hole, from an offset on; the size if there is none. */
  long seek(long offset, boolean hole) {
    long size = file.inode().sizeBytes();
    if (offset >= size || isInline()) {
      return hole ? size : Math.min(offset, size);
    }
    long fbn = offset / Blocks.BYTES;
    long found = hole ? file.blocks().nextHole(fbn) : file.blocks().nextData(fbn);
    return Math.clamp(found * Blocks.BYTES, offset, size);
  }

  private void zeroWithinBlock(long from, long to) {
    long fbn = from / Blocks.BYTES;
    if (from < to && !file.blocks().isHole(fbn)) {
      MemorySegment block = copyOfBlock(fbn);
      block.asSlice(from % Blocks.BYTES, to - from).fill((byte) 0);
      file.write(fbn, block);
    }
  }

  private MemorySegment copyOfBlock(long fbn) {
    MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    if (fbn * Blocks.BYTES >= file.inode().sizeBytes()) {
      return block;
    }
    if (isInline()) {
      return block.copyFrom(file.inode().body());
    }
    file.blocks().read(fbn, 0, block);
    return block;
  }

  /** Ends being inline. The data moves to block 0, unless the caller has written that. */
  private void leaveInode(boolean moveData) {
    if (!isInline()) {
      return;
    }
    Inode inode = file.edit();
    if (moveData && inode.sizeBytes() > 0) {
      file.write(0, copyOfBlock(0));
      inode.set(Field.BLOCKS, 1);
    }
    inode.body().fill((byte) 0);
    inode.setFlag(Inode.INLINE_FLAG, false);
  }

  /** The count of blocks is a guess from above, which the consistency point corrects. */
  private void grow(long end, long addedBlocks) {
    Inode inode = file.edit();
    long size = Math.max(end, inode.sizeBytes());
    inode.set(Field.SIZE_BYTES, size);
    long indirect = addedBlocks == 0 ? 0 : TreeCost.indirectBlocks(addedBlocks);
    long blocks = inode.get(Field.BLOCKS) + addedBlocks + indirect;
    inode.set(Field.BLOCKS, Math.min(blocks, Inode.blocksWithoutHoles(size)));
  }

  private boolean isInline() {
    return file.inode().has(Inode.INLINE_FLAG);
  }
}
