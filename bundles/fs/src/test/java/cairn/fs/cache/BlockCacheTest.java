package cairn.fs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BlockCacheTest {
  private static final int CAPACITY = 1000;

  private final BlockCache cache = new BlockCache((long) CAPACITY * Blocks.BYTES);
  private final MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);

  @Test
  void staysWithinItsSizeAndNeverMixesBlocksUp() {
    var random = new Random(1);
    for (int step = 0; step < 50_000; step++) {
      long pvbn = 1 + random.nextInt(3 * CAPACITY);
      if (cache.read(1, pointer(pvbn), 0, block)) {
        assertThat(block.get(Blocks.U64, 0)).isEqualTo(pvbn);
      } else {
        put(pvbn, random.nextBoolean());
      }
    }
    assertThat(cached(1, 3 * CAPACITY)).isEqualTo(CAPACITY);
  }

  @Test
  void aScanLeavesMetadataAndReusedDataInPlace() {
    LongStream.rangeClosed(1, 400).forEach(pvbn -> put(pvbn, true));
    for (long pvbn = 401; pvbn <= 800; pvbn++) {
      put(pvbn, false);
      cache.read(1, pointer(pvbn), 0, block);
      cache.read(1, pointer(pvbn), 0, block);
    }
    for (long pvbn = 10_000; pvbn < 30_000; pvbn++) {
      put(pvbn, false);
      cache.read(1, pointer(pvbn), 0, block);
    }
    assertThat(cached(1, 800)).isEqualTo(800);
  }

  @Test
  void anotherChecksumOrMountIsAnotherBlock() {
    put(7, false);
    assertThat(cache.contains(1, pointer(7))).isTrue();
    assertThat(cache.contains(2, pointer(7))).isFalse();
    assertThat(cache.read(1, Pointer.physical(7, 8), 0, block)).isFalse();
  }

  private long cached(long first, long last) {
    return LongStream.rangeClosed(first, last).filter(n -> cache.contains(1, pointer(n))).count();
  }

  private void put(long pvbn, boolean metadata) {
    block.set(Blocks.U64, 0, pvbn);
    cache.put(1, pointer(pvbn), block, metadata);
  }

  private static Pointer pointer(long pvbn) {
    return Pointer.physical(pvbn, (int) pvbn);
  }
}
