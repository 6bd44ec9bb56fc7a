package cairn.fs.check;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.TreeRoot;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/** A tree read as an array of blocks, numbers or bits. It keeps the last block that it read. */
final class MapFile {
  private final TreeReader tree;
  private final BlockSource source;
  private byte[] last = new byte[0];
  private long lastFbn = -1;

  MapFile(TreeRoot root, BlockSource source) {
    tree = new TreeReader(root);
    this.source = source;
  }

  /** Not to be changed. */
  byte[] block(long fbn) {
    if (fbn != lastFbn) {
      byte[] block = new byte[Blocks.BYTES];
      tree.read(source, fbn, 0, MemorySegment.ofArray(block));
      last = block;
      lastFbn = fbn;
    }
    return last;
  }

  /** The first fbn from this one on that is not a hole, or {@link Blocks#END}. */
  long next(long fbn) {
    return tree.nextData(source, fbn);
  }

  void forEachBlock(LongConsumer fbns) {
    for (long fbn = next(0); fbn != Blocks.END; fbn = next(fbn + 1)) {
      fbns.accept(fbn);
    }
  }

  /** What each block holds, of those that can be read and parsed. */
  <T> List<T> records(Findings findings, Supplier<String> name, BiFunction<Long, byte[], T> parse) {
    List<T> records = new ArrayList<>();
    findings.attempt(
        name,
        () ->
            forEachBlock(
                fbn ->
                    findings.attempt(
                        () -> name.get() + ", record " + fbn,
                        () -> records.add(parse.apply(fbn, block(fbn))))));
    return records;
  }

  BitSet bits(long fbn) {
    return BitSet.valueOf(block(fbn));
  }

  boolean bit(long index) {
    return (block(index / Blocks.BITS)[(int) (index % Blocks.BITS) / Byte.SIZE] >> (index & 7) & 1)
        != 0;
  }

  /** A block that cannot be read is reported once, with its tree, and not for each of its bits. */
  boolean bitOr(long index, boolean ifUnreadable) {
    try {
      return bit(index);
    } catch (RuntimeException _) {
      return ifUnreadable;
    }
  }

  int u32(long index) {
    long offset = index * Integer.BYTES;
    return Blocks.u32(block(offset / Blocks.BYTES), (int) (offset % Blocks.BYTES));
  }

  long u64(long index) {
    long offset = index * Long.BYTES;
    return Blocks.u64(block(offset / Blocks.BYTES), (int) (offset % Blocks.BYTES));
  }

  int u16(long index) {
    long offset = index * Short.BYTES;
    return Blocks.u16(block(offset / Blocks.BYTES), (int) (offset % Blocks.BYTES));
  }
}
