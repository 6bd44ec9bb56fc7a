package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What clients find after disks are lost, damaged or moved. */
@Timeout(1800)
class DiskLossIT {
  private static final String VOLUME = "/vol/vol0";
  private static final Content SMALL = new Content("java/time", 64);
  private static final int DISKS = 7;
  private static final int BLOCK_BYTES = 4096;
  private static final int LABEL_BYTES = 1 << 20;

  @TempDir private Path folder;

  @Test
  void aLostDiskAndADamagedOneCostNothing() throws Exception {
    loseAndDamage(SMALL);
  }

  @Test
  @Tag("long")
  void aLostDiskAndADamagedOneCostNothingOfTwoGib() throws Exception {
    loseAndDamage(new Content("", 2048));
  }

  @Test
  @Tag("long")
  void disksRenamedAndMovedToAnEmptyHomeServe() throws Exception {
    try (Filer old = Filer.boot(folder.resolve("old"));
        var moved = new Filer(folder.resolve("new"))) {
      store(old, SMALL);
      byte[] handle;
      try (var wire = new Wire(old)) {
        handle = wire.lookUp(wire.mount(VOLUME), "large");
      }
      old.halt();

      Path disks = Files.createDirectories(moved.home().resolve("disks"));
      for (int number = 0; number < DISKS; number++) {
        Files.move(disk(old, number), disks.resolve("shelf" + (number * 3 + 2) % DISKS));
      }
      moved.start();

      verify(moved, SMALL);
      assertThat(state(moved)).isEqualTo("online");
      try (var wire = new Wire(moved)) {
        assertThat(wire.write(handle, 0, new byte[1])).isEqualTo(wire.commit(handle));
      }
    }
  }

  private void loseAndDamage(Content content) throws Exception {
    try (Filer filer = Filer.boot(folder)) {
      store(filer, content);
      filer.kill();
      Files.delete(disk(filer, 1));
      assertThat(damage(disk(filer, 2))).as("blocks damaged").isGreaterThan(20);

      filer.start();
      verify(filer, content);
      while (!state(filer).equals("online")) {
        assertThat(state(filer)).isNotEqualTo("failed");
      }
      filer.cmd("aggr scrub aggr0 -w");
      filer.halt();
      filer.check().succeeded();

      // Only a spare that was rebuilt rightly, and a disk that was mended, can bear this.
      Files.delete(disk(filer, 0));
      Files.delete(disk(filer, 3));
      filer.start();
      verify(filer, content);
      assertThat(state(filer)).isEqualTo("degraded");
    }
  }

  /** Overwrites some of the written blocks near the start of a disk, and says how many. */
  private static int damage(Path disk) throws IOException {
    int damaged = 0;
    byte[] block = new byte[BLOCK_BYTES];
    try (var file = new RandomAccessFile(disk.toFile(), "rw")) {
      for (long at = LABEL_BYTES; at < 256 << 20; at += 101 * BLOCK_BYTES) {
        file.seek(at);
        file.readFully(block);
        if (!Arrays.equals(block, new byte[BLOCK_BYTES])) {
          file.seek(at);
          file.write(Content.random(at, BLOCK_BYTES));
          damaged++;
        }
      }
    }
    return damaged;
  }

  private static Path disk(Filer filer, int number) {
    return filer.home().resolve("disks/d" + number);
  }

  private static String state(Filer filer) throws Exception {
    var aggregate = filer.json("aggr status aggr0").getAsJsonArray().get(0).getAsJsonObject();
    return aggregate.get("state").getAsString();
  }

  private static void store(Filer filer, Content content) throws IOException {
    try (var mount = new Mount(filer, VOLUME)) {
      content.store(mount);
    }
  }

  private static void verify(Filer filer, Content content) throws IOException {
    try (var mount = new Mount(filer, VOLUME)) {
      content.verify(mount);
    }
  }
}
