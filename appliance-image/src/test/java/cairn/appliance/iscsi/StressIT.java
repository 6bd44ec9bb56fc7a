package cairn.appliance.iscsi;

import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static cairn.appliance.iscsi.Disk.blocks;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** LUNs under races, kills, damage and a full aggregate. */
@Tag("long")
class StressIT extends OneTarget {
  private static final int SLOT_BYTES = 12_800;
  private static final int SLOTS = 320;

  @Test
  void twoHostsThatCountByCompareAndWriteLoseNoStep() throws Exception {
    provide("1g", "-s 1m");
    List<Disk> disks = List.of(attach(host), attach(otherHost));

    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      for (Future<?> end : disks.stream().map(d -> threads.submit(() -> count(d, 500))).toList()) {
        end.get();
      }
    }

    assertThat(ByteBuffer.wrap(disks.getFirst().read(0, 512).good()).getInt()).isEqualTo(1000);
  }

  /** Slots are not aligned to physical blocks, so neighbours share one. */
  @Test
  void killsLoseNoAcknowledgedWriteTearNoOtherAndMoveNothing() throws Exception {
    provide("1g", "-s 4m");
    byte[] contents = bytes(4 * MIB);
    attach(host).fill(contents);
    long extents = number("sync\nfile layout /vol/OWN/lun", "extents");

    for (int round = 0; round < 6; round++) {
      cmd("snap create OWN s" + round);
      Initiator writer = logIn(host);
      byte[] after = bytes(contents.length);
      List<Integer> slots = new ArrayList<>(IntStream.range(0, SLOTS).boxed().toList());
      Collections.shuffle(slots, random);
      int[] slotByTag = new int[SLOTS + 16];
      for (int slot : slots.subList(0, 200)) {
        String cdb = blocks(0x8a, (long) slot * SLOT_BYTES, SLOT_BYTES);
        Pdu write = writer.command(cdb, 0xa0, SLOT_BYTES, slot(after, slot));
        slotByTag[write.intAt(16)] = slot;
        writer.link.send(write);
      }
      for (int answers = 1 + random.nextInt(150); answers > 0; answers--) {
        Pdu answer = writer.next();
        assertThat(Initiator.outcome(answer)).isEqualTo(GOOD);
        int at = slotByTag[answer.intAt(16)] * SLOT_BYTES;
        System.arraycopy(after, at, contents, at, SLOT_BYTES);
      }
      filer.kill();
      filer.start();

      Disk reader = attach(host);
      for (int slot = 0; slot < SLOTS; slot++) {
        byte[] read = reader.read((long) slot * SLOT_BYTES, SLOT_BYTES).good();
        assertThat(read).as("slot %d", slot).isIn(slot(contents, slot), slot(after, slot));
        System.arraycopy(read, 0, contents, slot * SLOT_BYTES, SLOT_BYTES);
      }
    }

    assertThat(number("sync\nfile layout /vol/OWN/lun", "extents")).isEqualTo(extents);
  }

  @Test
  void anotherVolumeThatFillsTheAggregateLeavesAReservedLunItsRoom() throws Exception {
    provideOnOneDisk("-s 16m");
    cmd(
        "vol create OWNx OWN 1g",
        "lun create -s 1g -t /vol/OWNx/lun",
        "lun map /vol/OWNx/lun OWN 1");
    Disk disk = attach(host);
    disk.fill(bytes(16 * MIB));
    cmd("snap create OWN s");
    disk.select(1);
    long at = 0;
    for (int bytes = MIB; bytes >= 4096; bytes /= 16) {
      while (disk.write(at, bytes(bytes)).equals(GOOD)) {
        at += bytes;
      }
    }
    assertThat(disk.write(at, bytes(MIB))).isEqualTo("7/27/07");

    disk.select(0);
    for (int pass = 0; pass < 3; pass++) {
      byte[] contents = bytes(16 * MIB);
      disk.fill(contents);
      disk.verify(contents);
    }
    assertThat(disk.reserveOut(0, 0, 0, 0xa)).isEqualTo(GOOD);
    cmd("lun unmap /vol/OWNx/lun OWN", "lun destroy /vol/OWNx/lun -f");
  }

  @Test
  void aBlockBeyondRepairIsAMediumErrorUntilItIsWritten() throws Exception {
    provideOnOneDisk("-s 1m");
    byte[] block = bytes(4096);
    assertThat(attach(host).write(8192, block)).isEqualTo(GOOD);
    filer.halt();
    damage(filer.home().resolve("disks").resolve(own), block);
    filer.start();

    Disk disk = attach(host);
    assertThat(disk.read(8192, 512).outcome()).isEqualTo("3/11/00");
    assertThat(disk.read(0, 8192).good()).isEqualTo(new byte[8192]);
    assertThat(cmd("events")).contains("/vol/" + own + "/lun");
    assertThat(disk.write(8192, block)).isEqualTo(GOOD);
    assertThat(disk.read(8192, 4096).good()).isEqualTo(block);
  }

  private void provideOnOneDisk(String lunOptions) throws Exception {
    cmd("disk create OWN 96m", "aggr create OWN -t raid0 -d OWN");
    provideOn("OWN", "1g", lunOptions);
  }

  /** Free space may have the block too, so every copy is damaged. */
  private static void damage(Path disk, byte[] block) throws IOException {
    try (var file = new RandomAccessFile(disk.toFile(), "rw")) {
      byte[] read = new byte[block.length];
      while (file.read(read) == read.length) {
        if (Arrays.equals(read, block)) {
          file.seek(file.getFilePointer() - 1);
          file.write(~block[block.length - 1]);
        }
      }
    }
  }

  private static byte[] slot(byte[] contents, int slot) {
    return Arrays.copyOfRange(contents, slot * SLOT_BYTES, (slot + 1) * SLOT_BYTES);
  }

  private static int count(Disk disk, int steps) throws IOException {
    int done = 0;
    while (done < steps) {
      byte[] old = disk.read(0, 512).good();
      byte[] next = ByteBuffer.allocate(512).putInt(ByteBuffer.wrap(old).getInt() + 1).array();
      String outcome = disk.compareAndWrite(0, old, next);
      assertThat(outcome).isIn(GOOD, "e/1d/00");
      done += outcome.equals(GOOD) ? 1 : 0;
    }
    return done;
  }
}
