package cairn.appliance.iscsi;

import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a host hears when a flush fails. The filer runs under strace, which fails the flushes of
 * files that have certain paths, so a device is broken by renaming its file.
 */
@Tag("long")
class FailedFlushIT {
  private static final String HOST = "iqn.2004-10.com.example:host";
  private static final int DEVICES = 8;
  private static final String WRITE_ERROR = "3/0c/00";
  private static final String NOT_READY = "2/04/01";
  private static final String SYNCHRONIZE_CACHE = "35";

  private final List<Path> broken = new ArrayList<>();

  @TempDir private Path folder;

  @Test
  void neitherFuaNorSynchronizeCacheClaimsSuccess() throws Exception {
    byte[] contents = new byte[MIB];
    new Random(1).nextBytes(contents);
    try (Filer filer = new Filer(folder).launchedBy(this::underStrace).start()) {
      filer.launchedBy(launcher -> launcher);
      String target = filer.cmd("iscsi nodename").strip();
      filer.cmd(
          "lun create -s 2m /vol/vol0/lun\nigroup create g %s\nlun map /vol/vol0/lun g 0"
              .formatted(HOST));

      try (var disk = new LibiscsiDisk(filer, HOST, target)) {
        disk.fill(contents);
        breakAll(filer.home().resolve("nvlog"));
        assertThat(writeWithFua(disk, MIB)).isEqualTo(WRITE_ERROR);
        // Without its log, the aggregate takes a consistency point for each write.
        assertThat(writeWithFua(disk, 0)).isEqualTo(GOOD);
        Arrays.fill(contents, 0, 4096, (byte) 0);
        assertThat(disk.run(SYNCHRONIZE_CACHE)).isEqualTo(GOOD);

        breakAll(filer.home().resolve("disks"));
        assertThat(writeWithFua(disk, MIB)).isIn(WRITE_ERROR, NOT_READY);
        assertThat(disk.run(SYNCHRONIZE_CACHE)).isEqualTo(NOT_READY);
      }

      filer.kill();
      for (int index = 0; index < broken.size(); index++) {
        Files.move(failing(index), broken.get(index));
      }
      filer.start();
      try (var disk = new LibiscsiDisk(filer, HOST, target)) {
        disk.verify(contents);
      }
      filer.halt();
      filer.check().succeeded();
    }
  }

  private static String writeWithFua(Disk disk, int offsetBytes) throws IOException {
    return disk.run("2a 08 %08x 00 0008".formatted(offsetBytes / 512), new byte[4096], 0).outcome();
  }

  /** With -D the filer stays the process that was started, and strace ends with it. */
  private ProcessBuilder underStrace(ProcessBuilder launcher) {
    List<String> words = new ArrayList<>(List.of("strace", "-Dfqq", "--seccomp-bpf"));
    words.addAll(List.of("-o", folder.resolve("flushes").toString()));
    words.addAll(List.of("--trace=fdatasync", "--signal=none", "--inject=fdatasync:error=EIO"));
    for (int index = 0; index < DEVICES; index++) {
      words.add("--trace-path=" + failing(index));
    }
    launcher.command().addAll(0, words);
    return launcher;
  }

  private void breakAll(Path devices) throws IOException {
    try (Stream<Path> files = Files.list(devices)) {
      for (Path file : files.toList()) {
        Files.move(file, failing(broken.size()));
        broken.add(file);
      }
    }
  }

  private Path failing(int index) {
    return folder.resolve("failing" + index);
  }
}
