package cairn.appliance.iscsi;

import static cairn.appliance.Eventually.eventually;
import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static cairn.appliance.iscsi.Disk.blocks;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The limits that the manual states: each can be reached, and one step more is refused. */
@Tag("long")
class LimitsIT extends OneTarget {
  private static final String BAD_CDB = "5/24/00";
  private static final String BAD_LIST = "5/26/00";
  private static final long PIB = 1L << 50;

  @Test
  void sizesOfLunsAndCommands() throws Exception {
    provide("1g", "-s 4p -t", "lun create -s 4k /vol/OWN/tiny", "lun map /vol/OWN/tiny OWN 4095");
    assertThat(refused("lun create -s 3584 /vol/OWN/x")).contains("4 KiB to 4 PiB");
    assertThat(refused("lun resize /vol/OWN/lun " + (4 * PIB + 1))).contains("4 KiB to 4 PiB");
    assertThat(refused("lun map /vol/OWN/tiny OWN 4096")).contains("0 to 4095");
    Disk disk = attach(host);
    assertThat(disk.luns()).containsExactly(0, 4095);
    assertThat(disk.capacityBytes()).isEqualTo(4 * PIB);

    byte[] data = bytes(MIB);
    assertThat(disk.write(4 * PIB - MIB, data)).isEqualTo(GOOD);
    assertThat(disk.read(4 * PIB - MIB, MIB).good()).isEqualTo(data);
    assertThat(disk.write(4 * PIB - MIB + 512, data)).isEqualTo("5/21/00");
    assertThat(disk.write(0, bytes(MIB + 512))).isEqualTo(BAD_CDB);
    assertThat(disk.read(0, MIB + 512).outcome()).isEqualTo(BAD_CDB);
    assertThat(disk.run(blocks(0x93, 0, 16 * MIB), bytes(512), 0).outcome()).isEqualTo(GOOD);
    assertThat(disk.run(blocks(0x93, 0, 16 * MIB + 512), bytes(512), 0).outcome())
        .isEqualTo(BAD_CDB);
    assertThat(disk.run(blocks(0x8f, 0, 32 * MIB))).isEqualTo(GOOD);
    assertThat(disk.run(blocks(0x8f, 0, 32 * MIB + 512))).isEqualTo(BAD_CDB);
    assertThat(disk.unmap(0, 8 * MIB, 64)).isEqualTo(GOOD);
    assertThat(disk.unmap(0, 512, 65)).isEqualTo(BAD_LIST);
    assertThat(disk.unmap(0, 512 * MIB + 512, 1)).isEqualTo(BAD_LIST);
    assertThat(disk.compareAndWrite(0, new byte[255 * 512], bytes(255 * 512))).isEqualTo(GOOD);
  }

  @Test
  void initiatorsAndRegistrations() throws Exception {
    provide("1g", "-s 1m", "igroup add OWN " + each(254, " ", number -> host + number));
    assertThat(refused("igroup add OWN " + host + "-more")).contains("at most 256");

    for (int number = 0; number < 128; number++) {
      assertThat(attach(host + number).reserveOut(0, 0, 0, number + 1)).isEqualTo(GOOD);
    }
    assertThat(attach(host).reserveOut(0, 0, 0, 1)).isEqualTo("5/55/04");
  }

  @Test
  void sessions() throws Exception {
    eventually(() -> assertThat(cmd("iscsi session show --json").strip()).isEqualTo("[]"));
    provide("1g", "-s 1m");
    cmd(
        "igroup create OWN-a " + each(256, " ", number -> host + number),
        "igroup create OWN-b " + each(256, " ", number -> host + (256 + number)),
        "lun map /vol/OWN/lun OWN-a 0",
        "lun map /vol/OWN/lun OWN-b 0");
    for (int number = 0; number < 512; number++) {
      logIn(host + number);
    }

    Initiator late = connect(host);
    assertThat(late.login(0x87, late.identity(target)).loginStatus()).isEqualTo(0x0302);
    // A host that has lost its connection must still be able to take its own session over.
    logIn(host + 0);
  }

  @Test
  void lunsInAVolume() throws Exception {
    provide("1g", "-s 4k -t");
    for (int batch = 0; batch < 5; batch++) {
      String prefix = "lun create -s 4k -t /vol/OWN/" + batch + "-";
      cmd(each(819, "\n", number -> prefix + number));
    }

    assertThat(refused("lun create -s 4k -t /vol/OWN/more")).contains("4096");
    assertThat(filer.json("lun show " + own).getAsJsonArray()).hasSize(4096);
  }

  @Test
  void aSilentHostIsPingedAndThenLosesItsSessionAndItsReserve() throws Exception {
    provide("1g", "-s 1m");
    Initiator neverLogsIn = connect(otherHost);
    Initiator silent = logIn(host);
    assertThat(silent.run("16")).isEqualTo(GOOD);

    assertThat(silent.link.receive().opcode()).as("a NOP-In").isEqualTo(0x20);
    neverLogsIn.link.assertClosed();
    silent.link.assertClosed();

    Disk other = attach(otherHost);
    eventually(() -> assertThat(other.write(0, bytes(512))).isEqualTo(GOOD));
  }

  private static String each(int count, String separator, IntFunction<String> word) {
    return IntStream.range(0, count).mapToObj(word).collect(joining(separator));
  }
}
