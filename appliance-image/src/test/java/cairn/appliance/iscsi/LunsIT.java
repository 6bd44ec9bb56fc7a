package cairn.appliance.iscsi;

import static cairn.appliance.Eventually.eventually;
import static cairn.appliance.iscsi.Disk.CONFLICT;
import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import cairn.appliance.nfs.Mount;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** LUNs, as libiscsi, QEMU and an administrator see them. */
class LunsIT extends OneTarget {
  private static final String NO_SUCH_LUN = "5/25/00";
  private static final String OUT_OF_SPACE = "7/27/07";

  @Test
  void aFileSystemImageOutlastsAKillAndUnmapGivesItsSpaceBack(@TempDir Path folder)
      throws Exception {
    provide("1g", "-s 128m -t");
    String image = folder.resolve("ext4.img").toString();
    run("/sbin/mke2fs", "-q", "-t", "ext4", "-d", Filer.DISTRIBUTION.toString(), image, "128m");
    String disk = qemuDisk();

    run("qemu-img", "convert", "-n", "-f", "raw", image, disk);
    filer.kill();
    filer.check().succeeded();
    filer.start();

    assertThat(run("qemu-img", "compare", "-f", "raw", image, disk)).contains("identical");
    assertThat(run("qemu-img", "map", "--output=json", disk)).contains("\"data\": false");
    assertThat(number("sync\ndf OWN", "used_bytes")).isGreaterThan(8 * MIB);
    run("qemu-io", "-d", "unmap", "-c", "discard 0 128m", "-c", "read -P 0 0 128m", disk);
    eventually(() -> assertThat(number("sync\ndf OWN", "used_bytes")).isLessThan(MIB));
  }

  @Test
  void overwritesAndSnapshotsLeaveTheExtentsAsTheyWere() throws Exception {
    provide("1g", "-s 32m");
    Disk disk = attach(host);
    byte[] contents = bytes(32 * MIB);
    disk.fill(contents);
    long extents = number("sync\nfile layout /vol/OWN/lun", "extents");
    byte[] first = contents.clone();

    for (int round = 0; round < 3; round++) {
      cmd("snap create OWN s" + round);
      for (int write = 0; write < 300; write++) {
        byte[] data = bytes(512 * (1 + random.nextInt(32)));
        int offset = 512 * random.nextInt((contents.length - data.length) / 512);
        assertThat(disk.write(offset, data)).isEqualTo(GOOD);
        System.arraycopy(data, 0, contents, offset, data.length);
      }
    }

    assertThat(number("sync\nfile layout /vol/OWN/lun", "extents"))
        .isEqualTo(extents)
        .isLessThan(32);
    disk.verify(contents);
    cmd("lun clone /vol/OWN/.snapshot/s0/lun /vol/OWN/old", "lun map /vol/OWN/old OWN 1");
    disk.select(1);
    disk.verify(first);
  }

  @Test
  @Tag("long")
  void smallWritesCanFillAllTheDataDisksOfRaidDp() throws Exception {
    List<String> disks = IntStream.range(0, 6).mapToObj(number -> own + "d" + number).toList();
    cmd(
        disks.stream().map(name -> "disk create " + name + " 32m").collect(joining("\n")),
        "aggr create OWN -t raid_dp -d " + String.join(" ", disks),
        "vol create OWN OWN 128m",
        "lun create -s 108m -t /vol/OWN/lun",
        "igroup create OWN " + host,
        "lun map /vol/OWN/lun OWN 0");

    // Each block once, far from the one before. With parity for each, a third would fit.
    run("qemu-img", "bench", "-w", "--pattern=1", "-s4k", "-S260k", "-c" + 108 * 256, qemuDisk());

    run("qemu-io", "-c", "read -P 1 0 108m", qemuDisk());
    assertThat(number("sync\ndf -A OWN", "used_bytes")).isBetween(108L * MIB, 111L * MIB);
  }

  @Test
  void aFullVolumeRefusesAThinLunAndNeverAReservedOne() throws Exception {
    provide("64m", "-s 16m", "lun create -s 1g -t /vol/OWN/thin", "lun map /vol/OWN/thin OWN 1");
    assertThat(refused("lun create -s 1g /vol/OWN/big")).contains("-t makes a thin LUN");
    assertThat(cmd("lun show OWN")).doesNotContain("big");
    assertThat(number("df OWN", "reserved_bytes")).isGreaterThanOrEqualTo(16 * MIB);
    Disk reserved = attach(host);
    reserved.fill(bytes(16 * MIB));
    cmd("snap create OWN full");
    Disk thin = attach(otherHost);
    thin.select(1);
    byte[] filling = bytes(64 * MIB);
    int taken = 0;
    String outcome;
    while ((outcome = thin.write(taken, Arrays.copyOfRange(filling, taken, taken + MIB)))
        .equals(GOOD)) {
      taken += MIB;
    }

    assertThat(outcome).isEqualTo(OUT_OF_SPACE);
    assertThat(taken).isPositive();
    thin.verify(Arrays.copyOf(Arrays.copyOf(filling, taken), taken + MIB));
    assertThat(cmd("events")).contains("iscsi.lun.full");
    byte[] second = bytes(16 * MIB);
    reserved.fill(second);
    reserved.verify(second);
    assertThat(refused("snap create OWN again")).contains("reserv");
    assertThat(refused("lun resize /vol/OWN/lun 32m")).contains("is full");
    assertThat(refused("lun set /vol/OWN/thin reserved")).contains("is full");
    assertThat(thin.reserveOut(0, 0, 0, 0xa)).as("fencing needs no space").isEqualTo(GOOD);
    assertThat(thin.unmap(0, taken, 1)).isEqualTo(GOOD);
    assertThat(thin.write(taken, bytes(MIB))).isEqualTo(GOOD);
  }

  @Test
  void reservationsFenceTheSecondHostAndPersistentOnesOutlastAKill() throws Exception {
    provide("1g", "-s 1m", "lun create -s 1m /vol/OWN/two", "lun map /vol/OWN/two OWN 1");
    Disk first = attach(host);
    Disk second = attach(otherHost);
    byte[] mine = bytes(512);

    assertThat(first.compareAndWrite(0, new byte[512], mine)).isEqualTo(GOOD);
    assertThat(second.compareAndWrite(0, new byte[512], bytes(512))).isEqualTo("e/1d/00");
    assertThat(first.run("16")).isEqualTo(GOOD);
    assertThat(second.run("16")).isEqualTo(CONFLICT);
    assertThat(second.write(0, bytes(512))).isEqualTo(CONFLICT);
    assertThat(first.run("17")).isEqualTo(GOOD);
    assertThat(first.reserveOut(0, 0, 0, 0xa)).isEqualTo(GOOD);
    assertThat(first.reserveOut(1, 1, 0xa, 0)).isEqualTo(GOOD);
    assertThat(second.write(0, bytes(512))).isEqualTo(CONFLICT);
    byte[] identifier = first.identifier();
    first.select(1);
    assertThat(first.run("16")).isEqualTo(GOOD);
    filer.kill();
    filer.start();

    first = attach(host);
    second = attach(otherHost);
    assertThat(second.identifier()).isEqualTo(identifier);
    assertThat(second.compareAndWrite(0, mine, bytes(512))).isEqualTo(CONFLICT);
    assertThat(second.read(0, 512).good()).isEqualTo(mine);
    assertThat(first.write(512, mine)).isEqualTo(GOOD);
    assertThat(cmd("lun reservations /vol/OWN/lun")).contains(host, "write_exclusive");
    assertThat(second.reserveOut(0, 0, 0, 0xb)).isEqualTo(GOOD);
    assertThat(second.reserveOut(5, 1, 0xb, 0xa)).isEqualTo(GOOD);
    assertThat(first.testReady()).isEqualTo("6/2a/05");
    assertThat(first.write(0, mine)).isEqualTo(CONFLICT);
    second.lun = 1;
    assertThat(second.testReady()).as("it hears that RESERVE has ended").isEqualTo("6/29/00");
    assertThat(second.write(0, mine)).isEqualTo(GOOD);
  }

  @Test
  void aHostSeesItsOwnLunsAndHearsOfChanges() throws Exception {
    provide("1g", "-s 1m", "lun create -s 2m /vol/OWN/two", "igroup create OWN-a " + host);
    Disk disk = attach(host);
    Disk other = attach(otherHost);
    Disk stranger = attach(host + "-unknown");
    assertThat(stranger.luns()).isEmpty();
    assertThat(stranger.read(0, 512).outcome()).isEqualTo(NO_SUCH_LUN);

    assertThat(refused("lun map /vol/OWN/two OWN-a 0")).contains("would see both");
    cmd("lun map /vol/OWN/two OWN-a 300", "lun resize /vol/OWN/lun 3m");
    assertThat(disk.testReady()).isEqualTo("6/2a/09");
    assertThat(disk.testReady()).isEqualTo("6/3f/0e");
    assertThat(disk.capacityBytes()).isEqualTo(3 * MIB);
    assertThat(disk.write(2 * MIB, bytes(MIB))).isEqualTo(GOOD);
    assertThat(disk.luns()).containsExactly(0, 300);
    assertThat(other.luns()).containsExactly(0);

    cmd("vol offline OWN");
    assertThat(disk.read(0, 512).outcome()).isEqualTo("2/04/01");
    assertThat(cmd("lun show OWN", "vol online OWN", "igroup remove OWN " + otherHost))
        .contains("offline");
    assertThat(disk.read(0, 512).outcome()).isEqualTo(GOOD);
    assertThat(other.read(0, 512).outcome()).isEqualTo(NO_SUCH_LUN);
    assertThat(refused("lun destroy /vol/OWN/lun -f")).contains("is mapped");
    assertThat(refused("lun resize /vol/OWN/lun 1m")).contains("add -f");
    assertThat(refused("igroup destroy OWN")).contains("has LUNs");
    assertThat(refused("igroup create x host1")).contains("not an iSCSI name");
    cmd("lun unmap /vol/OWN/lun OWN", "lun destroy /vol/OWN/lun -f", "igroup destroy OWN");
    assertThat(disk.write(0, bytes(512))).isEqualTo(NO_SUCH_LUN);
    assertThat(disk.luns()).containsExactly(300);
  }

  @Test
  void nfsCannotChangeAMappedLunEvenWhileTheModuleIsStopped() throws Exception {
    provide("1g", "-s 1m", "exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/OWN");
    byte[] contents = bytes(MIB);
    attach(host).fill(contents);

    try (var mount = new Mount(filer, "/vol/" + own)) {
      mount.put("/other", bytes(10));
      for (String step : List.of("module stop iscsi", "module start iscsi")) {
        cmd(step);
        // libnfs does not pass on why a WRITE failed.
        assertThatThrownBy(() -> mount.overwrite("/lun", bytes(10))).hasMessageContaining("pwrite");
        for (ThrowingCallable change :
            List.<ThrowingCallable>of(
                () -> mount.put("/lun", bytes(10)),
                () -> mount.call("truncate", "/lun", 0),
                () -> mount.call("unlink", "/lun"),
                () -> mount.call("rename", "/lun", "/away"),
                () -> mount.call("rename", "/other", "/lun"))) {
          assertThatThrownBy(change).hasMessageContaining("ACCES");
        }
        assertThat(mount.get("/lun")).isEqualTo(contents);
      }

      cmd("lun unmap /vol/OWN/lun OWN");
      mount.overwrite("/lun", bytes(10));
      mount.call("unlink", "/lun");
    }
    assertThat(cmd("lun show OWN --json").strip()).isEqualTo("[]");
  }

  @Test
  void aRestoredLunKeepsItsIdentityAndEveryCopyHasItsOwn() throws Exception {
    provide("1g", "-s 1m");
    Disk disk = attach(host);
    byte[] contents = bytes(MIB);
    disk.fill(contents);
    byte[] identifier = disk.identifier();
    cmd(
        "snap create OWN s",
        "vol clone create OWNc -b OWN s",
        "lun map /vol/OWNc/lun OWN 1",
        "lun clone /vol/OWN/lun /vol/OWN/late",
        "lun map /vol/OWN/late OWN 2");
    for (disk.lun = 2; disk.lun > 0; disk.lun--) {
      disk.testReady();
      assertThat(disk.identifier()).isNotEqualTo(identifier);
      disk.verify(contents);
    }
    assertThat(disk.luns()).containsExactly(0, 1, 2);
    disk.fill(bytes(MIB));

    assertThat(refused("snap restore -t file -s s /vol/OWN/lun -f")).contains("a mapped LUN");
    assertThat(refused("snap restore -s s OWN -f")).contains("has mapped LUNs");
    assertThat(refused("vol destroy OWN")).contains("LUNs that are mapped");
    cmd("lun unmap /vol/OWN/lun OWN", "lun unmap /vol/OWN/late OWN");
    assertThat(cmd("snap restore -s s OWN -f", "lun map /vol/OWN/lun OWN 0", "lun show OWN"))
        .contains(HexFormat.of().formatHex(identifier))
        .doesNotContain("late");

    assertThat(disk.luns()).containsExactly(0, 1);
    assertThat(disk.testReady()).isEqualTo("6/29/00");
    disk.verify(contents);
  }

  @Test
  void extendedCopySharesBlocksAndMayOverlap() throws Exception {
    provide("1g", "-s 32m -t");
    Disk disk = attach(host);
    byte[] contents = Arrays.copyOf(bytes(8 * MIB), 32 * MIB);
    disk.fill(Arrays.copyOf(contents, 8 * MIB));
    long usedBytes = number("sync\ndf OWN", "used_bytes");

    copy(disk, contents, 0, 16 * MIB, 8 * MIB);
    assertThat(number("sync\ndf OWN", "used_bytes")).isLessThan(usedBytes + MIB);
    copy(disk, contents, 0, 512, 3 * MIB);
    copy(disk, contents, 16 * MIB + 8192, 16 * MIB, 3 * MIB + 512);

    disk.verify(contents);
  }

  @Test
  @Tag("long")
  void disksMovedToAnotherHeadComeUpServing(@TempDir Path folder) throws Exception {
    provide("1g", "-s 1m", "iscsi security add " + otherHost + " -n user -p moves-with-the-disks");
    byte[] contents = bytes(MIB);
    attach(host).fill(contents);
    filer.halt();

    try (var head = new Filer(folder)) {
      Path disks = filer.home().resolve("disks");
      Files.move(disks, Files.createDirectories(head.home()).resolve("disks"));
      head.start();
      try (var disk = new LibiscsiDisk(head, host, target)) {
        disk.verify(contents);
      }
      assertThat(head.cmd("iscsi security show")).contains(otherHost);
      head.halt();
      Files.move(head.home().resolve("disks"), disks);
    }
    filer.start();
  }

  private static void copy(Disk disk, byte[] model, int from, int to, int bytes) throws Exception {
    ByteBuffer list = ByteBuffer.allocate(16 + 32 + 28).putInt(0x0018_0020).putInt(8, 28);
    list.position(16).putInt(0xe400_0000).putInt(0x0103_0010).put(disk.identifier()).putLong(512);
    list.putInt(0x0200_0018).putLong(bytes / 512).putLong(from / 512).putLong(to / 512);
    disk.run("83 00 0000000000000000 0000004c", list.array(), 0).good();
    System.arraycopy(model, from, model, to, bytes);
  }

  private String qemuDisk() {
    return """
        json:{'driver':'raw','file':{'driver':'iscsi','transport':'tcp','portal':'127.0.0.1:%d',\
        'target':'%s','lun':0,'initiator-name':'%s'}}"""
        .formatted(filer.port(3260), target, host);
  }

  private static String run(String... words) throws Exception {
    return Outcome.of(List.of(words)).succeeded();
  }
}
