package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A client that keeps track of what has been acknowledged. It overwrites a table with stable
 * writes, and makes files that it commits and then renames.
 */
final class Writer {
  private static final int ROWS = 256;

  /** Not a whole number of blocks, so that rows share blocks. */
  private static final int ROW_BYTES = 6000;

  private final String directory;
  private final Random random;
  private final long[] rowSeeds = new long[ROWS];
  private final Map<Long, Integer> sizeBySeed = new LinkedHashMap<>();
  private final AtomicInteger acknowledged = new AtomicInteger();
  private int verifiedFiles;
  private int rowInDoubt = -1;
  private long seedInDoubt;

  Writer(Mount mount, int number) {
    directory = "/writer" + number;
    random = new Random(number);
    mount.call("mkdir", directory);
    try (Mount.OpenFile table = mount.create(directory + "/table", 0, 0644)) {
      for (int row = 0; row < ROWS; row++) {
        table.write((long) row * ROW_BYTES, Content.random(0, ROW_BYTES));
      }
      table.commit();
    }
  }

  int acknowledged() {
    return acknowledged.get();
  }

  /** Works until a call fails, and returns the failure. */
  NfsException work(Mount mount) {
    try {
      Mount.OpenFile table = mount.open(directory + "/table", Mount.O_RDWR | Mount.O_SYNC);
      while (true) {
        if (random.nextInt(4) == 0) {
          addFile(mount);
        } else {
          overwriteRow(table);
        }
        acknowledged.incrementAndGet();
      }
    } catch (NfsException failure) {
      return failure;
    }
  }

  /** Checks the table, and either all files or those made since the last check. */
  void verify(Mount mount, boolean all) {
    byte[] table = mount.get(directory + "/table");
    assertThat(table.length).isEqualTo(ROWS * ROW_BYTES);
    for (int row = 0; row < ROWS; row++) {
      byte[] found = Arrays.copyOfRange(table, row * ROW_BYTES, (row + 1) * ROW_BYTES);
      if (row == rowInDoubt && Arrays.equals(found, Content.random(seedInDoubt, ROW_BYTES))) {
        rowSeeds[row] = seedInDoubt;
      }
      Content.assertSame(
          directory + " row " + row, found, Content.random(rowSeeds[row], ROW_BYTES));
    }
    rowInDoubt = -1;
    for (long seed : sizeBySeed.keySet().stream().skip(all ? 0 : verifiedFiles).toList()) {
      String path = directory + "/" + seed;
      Content.assertSame(path, mount.get(path), Content.random(seed, sizeBySeed.get(seed)));
    }
    verifiedFiles = sizeBySeed.size();
  }

  private void overwriteRow(Mount.OpenFile table) {
    rowInDoubt = random.nextInt(ROWS);
    seedInDoubt = random.nextLong();
    table.write((long) rowInDoubt * ROW_BYTES, Content.random(seedInDoubt, ROW_BYTES));
    rowSeeds[rowInDoubt] = seedInDoubt;
  }

  private void addFile(Mount mount) {
    long seed = random.nextLong();
    int sizeBytes = random.nextInt(1 << random.nextInt(23));
    // Closing commits again, which on a dead connection would hide the first failure.
    Mount.OpenFile file = mount.create(directory + "/new", Mount.O_TRUNC, 0644);
    file.write(0, Content.random(seed, sizeBytes));
    file.commit();
    file.close();
    mount.call("rename", directory + "/new", directory + "/" + seed);
    sizeBySeed.put(seed, sizeBytes);
  }
}
