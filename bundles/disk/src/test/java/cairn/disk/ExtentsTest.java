package cairn.disk;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Extent;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** More extents in one call than a queue or a read buffer holds. */
class ExtentsTest {
  private static final int EXTENTS = 300;
  private static final int STRIDE_BYTES = 4 * BLOCK_BYTES;

  @TempDir Path folder;

  @Test
  void eachGoesToItsPlaceAndComesBack() throws IOException {
    byte[] expected = new byte[EXTENTS * STRIDE_BYTES];
    List<Extent> written = extents();
    var random = new Random(1);
    for (Extent extent : written) {
      byte[] noise = new byte[(int) extent.memory().byteSize()];
      random.nextBytes(noise);
      extent.memory().copyFrom(MemorySegment.ofArray(noise));
      System.arraycopy(noise, 0, expected, (int) extent.offsetBytes(), noise.length);
    }
    List<Extent> read = extents();
    try (BlockDevice device = open()) {
      device.writeAll(written);
      device.readAll(read);
    }
    assertThat(Files.readAllBytes(folder.resolve("disk"))).isEqualTo(expected);
    for (int index = 0; index < EXTENTS; index++) {
      assertThat(read.get(index).memory().mismatch(written.get(index).memory())).isEqualTo(-1);
    }
  }

  @Test
  void oneThatFailsIsAnError() throws IOException {
    try (BlockDevice device = open();
        var file = new RandomAccessFile(folder.resolve("disk").toFile(), "rw")) {
      file.setLength((EXTENTS - 1L) * STRIDE_BYTES + BLOCK_BYTES);
      assertThatThrownBy(() -> device.readAll(extents())).hasMessageContaining("cut short");
    }
  }

  private BlockDevice open() throws IOException {
    Path path = folder.resolve("disk");
    HostFiles.createSparse(path, (long) EXTENTS * STRIDE_BYTES);
    return new DeadlineDevice(new HostFiles().open(path, false), Duration.ofMinutes(1));
  }

  private static List<Extent> extents() {
    return IntStream.range(0, EXTENTS)
        .mapToObj(
            index ->
                new Extent(
                    (long) index * STRIDE_BYTES,
                    Arena.ofAuto().allocate((1L + index % 3) * BLOCK_BYTES, BLOCK_BYTES)))
        .toList();
  }
}
