package cairn.appliance;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a boot and a check make of a home that something happened to after a crash. */
class StoppedHomeIT {
  private static final long MIB = 1 << 20;

  @TempDir Path folder;
  private Filer filer;

  @BeforeEach
  void bootAndCrash() throws Exception {
    filer = Filer.boot(folder);
    filer.cmd("vol create kept aggr0 1g");
    filer.kill();
  }

  @AfterEach
  void kill() {
    filer.close();
  }

  @Test
  void anUnknownFormatVersionGetsOneLineAndChangesNothing() throws Exception {
    try (var disk = FileChannel.open(filer.home().resolve("disks/d3"), READ, WRITE)) {
      setLabelVersion(disk, 0, 99);
      setLabelVersion(disk, disk.size() - MIB, 99);
    }
    Map<Path, FileTime> before = lastWrites();

    assertThat(filer.refusedBoot()).contains("d3", "version 99");
    assertThat(filer.check().refused()).contains("d3", "version 99");
    assertThat(lastWrites()).isEqualTo(before);
  }

  @Test
  void aLostLogIsReportedAndGivenUpOnlyOnTheAdministratorsWord() throws Exception {
    for (Path log : filesIn("nvlog")) {
      Files.delete(log);
    }
    assertThat(filer.check().status()).isOne();
    filer.start();
    assertThat(filer.cmd("aggr status")).contains("failed", "--discard-log");
    assertThat(filer.output()).contains("--discard-log");
    filer.attempt("aggr online aggr0").refused();
    assertThat(filer.attempt("aggr online aggr0 --discard-log").refused()).contains("add -f");

    filer.cmd("aggr online aggr0 --discard-log -f");
    assertThat(filer.cmd("vol status")).containsPattern("kept +aggr0 +cairn +online");
  }

  @Test
  void aCheckPassesWhatParityCoversFailsWhatItDoesNotAndChangesNothing() throws Exception {
    Files.delete(filer.home().resolve("disks/d0"));
    Map<Path, FileTime> before = lastWrites();
    assertThat(filer.check().succeeded()).contains("d0 is missing", "aggr0: consistent; 2 volumes");
    assertThat(lastWrites()).isEqualTo(before);

    for (String name : List.of("d1", "d2", "d3", "d4", "d5")) {
      try (var disk = FileChannel.open(filer.home().resolve("disks").resolve(name), WRITE)) {
        disk.write(ByteBuffer.allocate((int) (16 * MIB)), MIB);
      }
    }
    Outcome damaged = filer.check();
    assertThat(damaged.status()).isOne();
    assertThat(damaged.out()).contains("aggr0: ").doesNotContain("aggr0: consistent");
    assertThat(damaged.err()).isEmpty();
  }

  private Map<Path, FileTime> lastWrites() throws IOException {
    Map<Path, FileTime> times = new HashMap<>();
    for (String subfolder : List.of("disks", "nvlog")) {
      for (Path file : filesIn(subfolder)) {
        times.put(file, Files.getLastModifiedTime(file));
      }
    }
    return times;
  }

  private List<Path> filesIn(String subfolder) throws IOException {
    try (Stream<Path> files = Files.list(filer.home().resolve(subfolder))) {
      return files.toList();
    }
  }

  /** Every version of the label keeps the version at byte 8 and the checksum at byte 508. */
  private static void setLabelVersion(FileChannel disk, long offsetBytes, int version)
      throws IOException {
    ByteBuffer label = ByteBuffer.allocate(512).order(LITTLE_ENDIAN);
    disk.read(label, offsetBytes);
    label.putInt(8, version);
    var crc = new CRC32C();
    crc.update(label.array(), 0, 508);
    disk.write(label.putInt(508, (int) crc.getValue()).clear(), offsetBytes);
  }
}
