package cairn.fs.tree;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The way from a pvbn to its pointer, in one consistency point. One thread at a time calls it. */
public final class Owners {
  /** Every byte of an entry whose block was lost. */
  public static final byte UNKNOWN = (byte) 0xff;

  /** A block in use, with the place that points at it. */
  public record Found(Owner owner, Pointer pointer) {}

  private final AggregateMaps maps;
  private final BlockSource source;
  private final TreeReader ownerMap;
  private final Map<Integer, TreeReader> trees = new HashMap<>();

  public Owners(AggregateMaps maps, BlockSource source) {
    this.maps = maps;
    this.source = source;
    ownerMap = new TreeReader(maps.ownerMap());
  }

  /** Null if the block is free, belongs to a destroyed volume, or the way to it is lost. */
  public @Nullable Found find(long pvbn) {
    try {
      Owner owner = Owner.decode(entry(pvbn));
      Pointer pointer = pointer(owner);
      return pointer.address() == pvbn ? new Found(owner, pointer) : null;
    } catch (DamagedException _) {
      return null;
    }
  }

  /** Works out a block of the active map, which is lost. A pvbn that is in doubt is in use. */
  public void deriveActiveMap(MemorySegment block, long fbn) {
    for (int at = 0; at < Blocks.BYTES; at++) {
      int bits = 0;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        bits |= mayBeUsed(fbn * Blocks.BITS + (long) at * Byte.SIZE + bit) ? 1 << bit : 0;
      }
      block.set(ValueLayout.JAVA_BYTE, at, (byte) bits);
    }
  }

  private boolean mayBeUsed(long pvbn) {
    try {
      long entry = entry(pvbn);
      if (entry == 0 || entry == UNKNOWN) {
        return entry != 0;
      }
      Owner owner = Owner.decode(entry);
      Pointer pointer = pointer(owner);
      boolean mayBeQueued = owner.leadsToVolumeBlocks() && maps.freeQueue().length() > 0;
      return pointer.address() == pvbn || pointer.equals(Pointer.DAMAGED) || mayBeQueued;
    } catch (DamagedException _) {
      return true;
    }
  }

  private long entry(long pvbn) {
    byte[] entry = new byte[Long.BYTES];
    int offset = (int) (pvbn % Owner.PER_BLOCK) * Long.BYTES;
    ownerMap.read(source, pvbn / Owner.PER_BLOCK, offset, MemorySegment.ofArray(entry));
    return Blocks.u64(entry, 0);
  }

  private Pointer pointer(Owner owner) {
    return trees
        .computeIfAbsent(owner.tree(), _ -> new TreeReader(root(owner)))
        .find(source, owner.level(), owner.index());
  }

  private TreeRoot root(Owner owner) {
    if (owner.slot() < 0) {
      return maps.tree(owner.tree());
    }
    MemorySegment record = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    new TreeReader(maps.volumeTable()).read(source, owner.slot(), 0, record);
    return owner.root(VolumeRecord.read(record));
  }
}
