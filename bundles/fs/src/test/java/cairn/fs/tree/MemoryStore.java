package cairn.fs.tree;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.fs.format.DamagedException;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Virtual blocks in a map. A freed block can still be read, as in a consistency point. */
final class MemoryStore implements BlockStore {
  final Map<Long, byte[]> contents = new HashMap<>();
  final Set<Long> allocated = new HashSet<>();
  int losses;
  private long next = 1;

  @Override
  public void read(Pointer block, int offset, MemorySegment into) {
    byte[] bytes = contents.get(block.address());
    if (bytes == null) {
      throw new DamagedException();
    }
    into.copyFrom(MemorySegment.ofArray(bytes).asSlice(offset, into.byteSize()));
  }

  @Override
  public long allocate(int level, long index) {
    allocated.add(next);
    return next++;
  }

  @Override
  public Pointer store(long address, MemorySegment block, long subtreeBlocks) {
    assertThat(contents.put(address, block.toArray(ValueLayout.JAVA_BYTE))).isNull();
    return Pointer.virtual(address, subtreeBlocks);
  }

  @Override
  public void free(Pointer block, int level) {
    assertThat(allocated.remove(block.address())).as("freed once").isTrue();
  }

  @Override
  public void lost(DamagedException damage) {
    losses++;
  }
}
