package cairn.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import cairn.api.disk.Disk.Contents;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskShelfTest {
  private static final long SIZE = 16 << 20;

  @TempDir Path home;
  private final Random random = new Random(1);

  @Test
  void aDiskKeepsItsIdentityAndDataUnderAnotherName() throws IOException {
    MemorySegment data = Arena.ofAuto().allocate(1 << 20, 4096).fill((byte) 7);
    Optional<UUID> id;
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      id = shelf.all().getFirst().id();
      shelf.all().getFirst().device().write(1 << 20, data);
    }
    Files.move(home.resolve("disks/d0"), home.resolve("disks/other"));
    try (DiskShelf shelf = open(true)) {
      Disk disk = shelf.all().getFirst();
      MemorySegment read = Arena.ofAuto().allocate(1 << 20, 4096);
      disk.deviceWithDeadline().read(1 << 20, read);
      assertThat(disk.id()).isPresent().isEqualTo(id);
      assertThat(read.mismatch(data)).isNegative();
      assertThatThrownBy(() -> disk.device().write(0, data)).isInstanceOf(IOException.class);
    }
  }

  @Test
  void aSecondFilerIsRefused() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      assertThatThrownBy(() -> open(false)).hasMessageContaining("in use by another filer");
      assertThatThrownBy(() -> open(true)).hasMessageContaining("in use by another filer");
    }
  }

  @Test
  void anEntryThatCannotBeHadIsReportedOnceAndHidesNoOther() throws IOException {
    List<String> codes = new ArrayList<>();
    Path folder = Files.createDirectory(home.resolve("disks"));
    try (DiskShelf shelf = DiskShelf.open(folder, false, random, (_, code, _) -> codes.add(code))) {
      try (DiskShelf other = DiskShelf.open(home.resolve("other"), false, random)) {
        other.create("taken", SIZE);
        Files.createSymbolicLink(folder.resolve("a"), home.resolve("other/taken"));
        Files.write(folder.resolve("b"), new byte[4 << 20]);
        shelf.rescan();
        shelf.rescan();
        assertThat(shelf.all())
            .extracting(Disk::contents)
            .containsExactly(Contents.UNREADABLE, Contents.BLANK);
        assertThat(codes).containsExactly("disk.unavailable");
      }
      shelf.rescan();
      assertThat(shelf.all().getFirst().contents()).isEqualTo(Contents.LABELLED);
    }
  }

  @Test
  void aDeviceIsLinkedByItsIdWhereItHasOne() throws IOException {
    Path links = Files.createDirectory(home.resolve("by-id"));
    Path known = Files.createFile(home.resolve("sdb"));
    Path unknown = Files.createFile(home.resolve("sdc"));
    Files.createSymbolicLink(links.resolve("ata-gone"), Path.of("../sda"));
    Files.createSymbolicLink(links.resolve("lvm-pv-uuid-1"), Path.of("../sdb"));
    Files.createSymbolicLink(links.resolve("wwn-1"), Path.of("../sdb"));
    assertThat(StablePaths.of(known, links)).isEqualTo(links.resolve("wwn-1"));
    assertThat(StablePaths.of(unknown, links)).isEqualTo(unknown);
    assertThat(StablePaths.of(known, home.resolve("none"))).isEqualTo(known);
  }

  @Test
  void foreignDataIsTakenOnlyByForce() throws IOException {
    Path image = home.resolve("image");
    try (RandomAccessFile file = new RandomAccessFile(image.toFile(), "rw")) {
      file.setLength(SIZE);
      file.seek(1080);
      file.writeShort(0x53ef);
    }
    byte[] before = Files.readAllBytes(image);
    try (DiskShelf shelf = open(false)) {
      assertThatThrownBy(() -> shelf.attach(image, false)).hasMessageContaining("foreign");
      assertThat(shelf.names()).isEmpty();
      assertThat(Arrays.equals(Files.readAllBytes(image), before)).isTrue();
      shelf.attach(image, true);
      assertThatThrownBy(() -> shelf.attach(image, true)).hasMessageContaining("already");
    }
    try (DiskShelf shelf = open(false)) {
      assertThat(shelf.all()).extracting(Disk::contents).containsExactly(Contents.LABELLED);
    }
  }

  @Test
  void aDiskThatWasCairnsAndHasBeenFormattedIsTakenOnlyByForce() throws IOException {
    // A partition table, ext4 and md, which leave the label, and btrfs, which zeroes up to its own.
    int[][] zeroedAndSigned = {{0, 510}, {0, 1080}, {0, 4096}, {1 << 16, 1 << 16}};
    for (int[] format : zeroedAndSigned) {
      Path image = home.resolve("image" + format[1]);
      try (DiskShelf shelf = DiskShelf.open(home.resolve("old"), false, random)) {
        shelf.create("d0", SIZE);
      }
      Files.move(home.resolve("old/d0"), image);
      try (RandomAccessFile file = new RandomAccessFile(image.toFile(), "rw")) {
        file.write(new byte[format[0]]);
        file.seek(format[1]);
        file.writeShort(0x55aa);
      }
      byte[] before = Files.readAllBytes(image);
      try (DiskShelf shelf = open(false)) {
        assertThatThrownBy(() -> shelf.attach(image, false)).hasMessageContaining("foreign");
        assertThat(Arrays.equals(Files.readAllBytes(image), before)).isTrue();
        shelf.attach(image, true);
      }
    }
    try (DiskShelf shelf = open(false)) {
      assertThat(shelf.all()).hasSize(4).allMatch(disk -> disk.contents() == Contents.LABELLED);
    }
  }

  @Test
  void anAttachedDiskGetsANameOfItsOwn() throws IOException {
    try (DiskShelf shelf = open(false)) {
      for (String name : new String[] {"usb:0", "usb 0"}) {
        Files.write(home.resolve(name), new byte[4 << 20]);
        shelf.attach(home.resolve(name), false);
      }
      assertThat(shelf.names()).containsExactly("usb_0", "usb_0-2");
    }
  }

  @Test
  void anUnknownVersionIsRefusedInOneLine() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      MemorySegment block = Arena.ofAuto().allocate(4096, 4096);
      new Label(2, new UUID(1, 1), SIZE).encode(block);
      shelf.all().getFirst().device().write(0, block);
    }
    assertThatThrownBy(() -> open(false))
        .hasMessage(
            "disk d0 has format version 2 and this release knows only version 1;"
                + " nothing was changed");
  }

  @Test
  void rotInTheVersionOfBothLabelsCostsOnlyThatDisk() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      shelf.create("d1", SIZE);
    }
    try (RandomAccessFile file = new RandomAccessFile(home.resolve("disks/d0").toFile(), "rw")) {
      for (long edge : new long[] {0, SIZE - Disk.EDGE_BYTES}) {
        file.seek(edge + 8);
        file.write(0x5a);
      }
    }
    try (DiskShelf shelf = open(false)) {
      assertThat(shelf.all())
          .extracting(Disk::contents)
          .containsExactly(Contents.FOREIGN, Contents.LABELLED);
    }
  }

  @Test
  void aFileThatIsDeletedOrCutShortIsNoticed() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      shelf.create("d1", SIZE);
      Files.delete(home.resolve("disks/d0"));
      try (RandomAccessFile file = new RandomAccessFile(home.resolve("disks/d1").toFile(), "rw")) {
        file.setLength(SIZE / 2);
      }
      assertThatThrownBy(shelf.all().get(0).device()::probe).hasMessageContaining("deleted");
      assertThatThrownBy(shelf.all().get(1).device()::probe).hasMessageContaining("cut short");
      shelf.create("d0", SIZE);
      shelf.rescan();
      assertThat(shelf.all())
          .extracting(Disk::contents)
          .containsExactly(Contents.LABELLED, Contents.UNREADABLE);
    }
  }

  @Test
  void badNamesSizesAndPathsChangeNothing() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      assertThatThrownBy(() -> shelf.create("d0", SIZE)).hasMessageContaining("already");
      assertThatThrownBy(() -> shelf.create("../d1", SIZE)).hasMessageContaining("name");
      assertThatThrownBy(() -> shelf.create("d1", 4096)).hasMessageContaining("size");
      assertThatThrownBy(() -> shelf.attach(home, true)).hasMessageContaining("neither");
      assertThatThrownBy(() -> shelf.attach(home.resolve("x"), true)).hasMessageContaining("exist");
      assertThat(home.resolve("disks").toFile().list()).containsExactly("d0");
    }
  }

  @Test
  void theHostIsAskedForRoomBeforeAnyIsTaken() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      BlockDevice device = shelf.all().getFirst().device();
      assertThat(device.hasRoomFor(SIZE, 1)).isTrue();
      assertThat(device.hasRoomFor(SIZE, Integer.MAX_VALUE)).isFalse();
      assertThat(device.provision(0, SIZE)).isTrue();
      assertThat(device.hasRoomFor(SIZE / 2, Integer.MAX_VALUE)).isTrue();
    }
  }

  @Test
  void anInterruptDoesNotCloseADevice() throws IOException {
    try (DiskShelf shelf = open(false)) {
      shelf.create("d0", SIZE);
      BlockDevice device = shelf.all().getFirst().deviceWithDeadline();
      Thread.currentThread().interrupt();
      device.flush();
      shelf.all().getFirst().device().flush();
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  private DiskShelf open(boolean readOnly) throws IOException {
    return DiskShelf.open(home.resolve("disks"), readOnly, random);
  }
}
