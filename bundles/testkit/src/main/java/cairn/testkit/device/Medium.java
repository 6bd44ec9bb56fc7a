package cairn.testkit.device;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * The blocks of a device, and every version of them since the last flush. A block's array is never
 * changed once stored, so copies of a medium share them.
 */
final class Medium {
  static final byte[] ZEROS = new byte[BLOCK_BYTES];
  private static final int SECTOR_BYTES = 512;

  private final byte[][] blocks;

  /** For each block written since the last flush: the durable version, then the later ones. */
  private final Map<Integer, List<byte[]>> unflushed = new LinkedHashMap<>();

  Medium(int blockCount) {
    blocks = new byte[blockCount][];
  }

  int blockCount() {
    return blocks.length;
  }

  byte[] get(int block) {
    byte[] contents = blocks[block];
    return contents == null ? ZEROS : contents;
  }

  void put(int block, byte[] contents) {
    List<byte[]> versions = unflushed.computeIfAbsent(block, _ -> new ArrayList<>(2));
    if (versions.isEmpty()) {
      versions.add(get(block));
    }
    versions.add(contents);
    blocks[block] = contents;
  }

  void putDurably(int block, byte[] contents) {
    unflushed.remove(block);
    blocks[block] = contents;
  }

  void flush() {
    unflushed.clear();
  }

  /** Decides what became of the unflushed writes: all kept, all dropped, or a mixture. */
  void loseCache(RandomGenerator random) {
    int manner = random.nextInt(6);
    unflushed.forEach(
        (block, versions) ->
            blocks[block] =
                switch (manner) {
                  case 0 -> versions.getFirst();
                  case 1 -> versions.getLast();
                  case 2 -> random.nextInt(16) == 0 ? torn(versions, random) : versions.getLast();
                  case 3 -> any(versions, random);
                  default -> random.nextBoolean() ? torn(versions, random) : any(versions, random);
                });
    unflushed.clear();
  }

  /** What the device would hold if every unflushed write were dropped. */
  Medium durableCopy() {
    Medium copy = new Medium(blocks.length);
    System.arraycopy(blocks, 0, copy.blocks, 0, blocks.length);
    unflushed.forEach((block, versions) -> copy.blocks[block] = versions.getFirst());
    return copy;
  }

  private static byte[] any(List<byte[]> versions, RandomGenerator random) {
    return versions.get(random.nextInt(versions.size()));
  }

  private static byte[] torn(List<byte[]> versions, RandomGenerator random) {
    byte[] mixed = new byte[BLOCK_BYTES];
    for (int at = 0; at < BLOCK_BYTES; at += SECTOR_BYTES) {
      System.arraycopy(any(versions, random), at, mixed, at, SECTOR_BYTES);
    }
    return mixed;
  }
}
