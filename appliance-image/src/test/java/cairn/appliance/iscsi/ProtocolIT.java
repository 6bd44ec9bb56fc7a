package cairn.appliance.iscsi;

import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static cairn.appliance.iscsi.Disk.NOTHING;
import static cairn.appliance.iscsi.Disk.blocks;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Outcome;
import java.net.SocketException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The iSCSI protocol, PDU by PDU. */
class ProtocolIT extends OneTarget {
  private static final int REJECT = 0x3f;
  private static final String[] DIGESTS = {"HeaderDigest=CRC32C", "DataDigest=CRC32C"};

  @Test
  void dataArrivesWholeWhateverIsNegotiated() throws Exception {
    provide("1g", "-s 4m");
    for (int choice = 0; choice < 16; choice++) {
      String digest = (choice & 4) == 0 ? "None" : "CRC32C,None";
      boolean small = (choice & 8) != 0;
      Initiator disk =
          logIn(
              host,
              "InitialR2T=" + ((choice & 1) == 0 ? "Yes" : "No"),
              "ImmediateData=" + ((choice & 2) == 0 ? "Yes" : "No"),
              "HeaderDigest=" + digest,
              "DataDigest=" + digest,
              "FirstBurstLength=" + (small ? 1001 : 16777215),
              "MaxBurstLength=" + (small ? 70001 : 16777215),
              "MaxRecvDataSegmentLength=" + (small ? 4099 : 16777215));
      for (int length : new int[] {512, 9216, 300_032, MIB}) {
        byte[] data = bytes(length);
        assertThat(disk.write(512, data)).isEqualTo(GOOD);
        assertThat(Arrays.mismatch(disk.read(512, length).good(), data)).isEqualTo(-1);
      }
    }
  }

  @Test
  void aFullWindowOfLongWritesIsServed() throws Exception {
    provide("1g", "-s 1m -t");
    Initiator disk = logIn(host, "MaxBurstLength=262144");
    Pdu echo = disk.ask(disk.request(0x40, Pdu.FINAL, bytes(5)));
    assertThat(echo.data()).hasSize(5);
    assertThat(echo.intAt(32) - echo.intAt(28) + 1).isEqualTo(256);
    byte[] data = bytes(256 << 10);
    Map<Integer, Pdu> commands = new HashMap<>();

    // Four times what the connection has memory for, and all before any R2T is answered.
    for (int index = 0; index < 256; index++) {
      Pdu command =
          disk.command(blocks(0x8a, 0, data.length), 0xa0, data.length, Arrays.copyOf(data, 65536));
      commands.put(command.intAt(16), command);
      disk.link.send(command);
    }
    while (!commands.isEmpty()) {
      Pdu pdu = disk.next();
      if (pdu.opcode() == 0x31) {
        byte[] rest = Arrays.copyOfRange(data, 65536, data.length);
        disk.link.send(Initiator.dataOut(pdu, pdu.intAt(20), 0, 65536, rest, Pdu.FINAL));
      } else {
        assertThat(Initiator.outcome(pdu)).isEqualTo(GOOD);
        assertThat(commands.remove(pdu.intAt(16))).isNotNull();
      }
    }

    assertThat(disk.read(0, data.length).good()).isEqualTo(data);
  }

  @Test
  void libiscsiDiscoversTheTargetAndUsesChapBothWays() throws Exception {
    provide(
        "1g",
        "-s 1m",
        "iscsi security add "
            + host
            + " -n host -p secret-of-the-host -m filer -o secret-of-the-filer");
    String right = url("host%secret-of-the-host@");

    assertThat(
            Outcome.of(
                    List.of(
                        "iscsi-ls", "-s", "-i", otherHost, "iscsi://127.0.0.1:" + filer.port(3260)))
                .succeeded())
        .contains("Target:" + target, "Lun:0");
    assertThat(inquire(right).succeeded()).contains("CAIRN");
    inquire(right + "?target_user=filer&target_password=secret-of-the-filer").succeeded();
    assertThat(inquire(right + "?target_user=filer&target_password=another").status()).isNotZero();
    assertThat(inquire(url("")).err()).contains("Authentication failure");
    assertThat(inquire(url("host%a-guess@")).err()).contains("Authentication failure");

    assertThat(cmd("iscsi security show", "events"))
        .contains("filer", "name or secret is wrong")
        .doesNotContain("secret-of");
    assertThat(log()).doesNotContain("secret-of");
    cmd("iscsi security remove " + host);
    inquire(url("")).succeeded();
  }

  @Test
  void noOrderOfLoginStagesGetsAroundChap() throws Exception {
    provide("1g", "-s 1m", "iscsi security add " + host + " -n host -p secret-of-the-host");
    for (int flags : new int[] {0x87, 0x83, 0x81, 0x04}) {
      Initiator eager = connect(host);
      assertThat(eager.login(flags, eager.identity(target)).loginStatus()).isEqualTo(0x0201);
      eager.link.assertClosed();
    }

    Initiator halfway = connect(host);
    Pdu chosen =
        halfway.login(
            0x83, Stream.concat(halfway.identity(target), Stream.of("AuthMethod=None,CHAP")));
    assertThat(chosen.keys()).containsEntry("AuthMethod", "CHAP");
    assertThat(chosen.byteAt(1)).isZero();
    assertThat(halfway.login(0x83, Stream.of("CHAP_A=9,7,5")).keys()).containsEntry("CHAP_A", "7");
    assertThat(halfway.login(0x83, Stream.of()).loginStatus()).isEqualTo(0x0201);

    Initiator disguised = connect(host);
    disguised.login(0x81, Stream.of("InitiatorName=" + host, "SessionType=Discovery"));
    disguised.login(0x87, Stream.of("SessionType=Normal", "TargetName=" + target));
    assertThat(disguised.ask(disguised.command("00", 0x80, 0, NOTHING)).opcode()).isEqualTo(REJECT);
  }

  @Test
  void aBadLoginIsToldWhy() throws Exception {
    Map<List<String>, Integer> statuses =
        Map.of(
            List.of("TargetName=" + target), 0x0207,
            List.of("InitiatorName=" + host), 0x0207,
            List.of("InitiatorName=" + host, "TargetName=iqn.2004-10.com.example:other"), 0x0203,
            List.of("InitiatorName=" + host, "SessionType=Odd"), 0x0209,
            List.of("InitiatorName=two\nlines", "TargetName=" + target), 0x0200,
            List.of("InitiatorName=" + host, "InitiatorName=" + host), 0x0200,
            List.of("no equals sign"), 0x0200);
    for (var each : statuses.entrySet()) {
      Initiator initiator = connect(host);
      assertThat(initiator.login(0x87, each.getKey().stream()).loginStatus())
          .as("%s", each.getKey())
          .isEqualTo(each.getValue());
      initiator.link.assertClosed();
    }

    Initiator split = connect(host);
    assertThat(split.login(0x44, Stream.of("InitiatorName=" + host)).data()).isEmpty();
    assertThat(split.login(0x87, Stream.of("TargetName=" + target, "X-odd=1")).keys())
        .containsEntry("X-odd", "NotUnderstood")
        .containsEntry("TargetPortalGroupTag", "1");
  }

  @Test
  void aNewLoginTakesOverTheSessionAndEndsItsReserve() throws Exception {
    provide("1g", "-s 1m");
    Initiator old = logIn(host);
    Initiator other = logIn(otherHost);
    assertThat(old.run("16")).isEqualTo(GOOD);
    assertThat(old.ask(old.command(blocks(0x8a, 0, 512), 0xa0, 512, NOTHING)).opcode())
        .isEqualTo(0x31);

    Initiator again = logIn(host);

    old.link.assertClosed();
    assertThat(other.write(0, bytes(512))).isEqualTo(GOOD);
    assertThat(cmd("iscsi session show")).containsOnlyOnce(host);
    assertThat(again.ask(again.request(6, Pdu.FINAL, NOTHING)).opcode()).isEqualTo(0x26);
    again.link.assertClosed();
  }

  @Test
  void damagedOrAbortedDataIsNeverWritten() throws Exception {
    provide("1g", "-s 1m");
    Initiator disk = logIn(host, DIGESTS);
    Pdu write = disk.command(blocks(0x8a, 0, 512), 0xa0, 512, NOTHING);
    byte[] damaged =
        disk.link.encode(
            Initiator.dataOut(write, disk.ask(write).intAt(20), 0, 0, bytes(512), Pdu.FINAL));
    damaged[100] ^= 1;
    disk.link.send(damaged);
    assertThat(disk.next().byteAt(2)).as("the reason of the reject").isEqualTo(2);
    assertThat(disk.finish(write, NOTHING).outcome()).isEqualTo("b/47/05");

    write = disk.command(blocks(0x8a, 0, 512), 0xa0, 512, NOTHING);
    int transferTag = disk.ask(write).intAt(20);
    Pdu aborted = disk.ask(disk.request(0x42, 0x81, NOTHING).with(20, write.intAt(16)));
    assertThat(List.of(aborted.opcode(), aborted.byteAt(2))).containsExactly(0x22, 0);
    disk.link.send(Initiator.dataOut(write, transferTag, 0, 0, bytes(512), Pdu.FINAL));
    assertThat(disk.testReady()).isEqualTo(GOOD);

    for (int at : new int[] {100, 35}) {
      damaged = disk.link.encode(disk.command(blocks(0x8a, 0, 512), 0xa0, 512, bytes(512)));
      damaged[at] ^= 1;
      disk.link.send(damaged);
      if (at > 48) {
        assertThat(disk.next().opcode()).isEqualTo(REJECT);
      }
      disk.link.assertClosed();
      disk = logIn(host, DIGESTS);
    }
    assertThat(disk.read(0, MIB).good()).isEqualTo(new byte[MIB]);
  }

  @Test
  void badPdusAndCommandsHarmNoOtherSession() throws Exception {
    provide(
        "1g",
        "-s 1m -t",
        "lun create -s 1m /vol/OWN/safe",
        "igroup create OWN-b " + otherHost,
        "lun map /vol/OWN/safe OWN-b 1");
    Initiator innocent = logIn(otherHost);
    innocent.select(1);
    byte[] kept = bytes(MIB);
    assertThat(innocent.write(0, kept)).isEqualTo(GOOD);

    Initiator bad = logIn(host);
    assertThat(bad.ask(bad.request(0x50, Pdu.FINAL, NOTHING)).opcode()).isEqualTo(REJECT);
    assertThat(bad.run("ff")).isEqualTo("5/20/00");
    assertThat(bad.run("28 00 00000800 00 0001")).isEqualTo("5/21/00");
    assertThat(bad.run("00 00 000000 04")).isEqualTo("5/24/00");
    int[] operations = {
      0x12, 0x15, 0x1a, 0x2f, 0x41, 0x42, 0x55, 0x5a, 0x5e, 0x5f, 0x83, 0x84, 0x89, 0x9e, 0xa3
    };
    for (int round = 0; round < 5000; round++) {
      byte[] cdb = sparse(16);
      cdb[0] =
          (byte)
              (round % 2 == 0
                  ? random.nextInt(256)
                  : operations[random.nextInt(operations.length)]);
      byte[] out = random.nextBoolean() ? NOTHING : sparse(random.nextInt(600));
      assertThat(bad.run(HexFormat.of().formatHex(cdb), out, out.length > 0 ? 0 : 4096).outcome())
          .isNotEqualTo("4/44/00");
    }
    bad.link.send(bad.request(0, Pdu.FINAL, NOTHING).with(4, 0xffffff));
    bad.link.assertClosed();
    for (int round = 0; round < 100; round++) {
      sendNoise(round % 4 == 0 ? connect(host) : logIn(host, "InitialR2T=No"));
    }

    assertThat(innocent.read(0, MIB).good()).isEqualTo(kept);
  }

  private void sendNoise(Initiator initiator) throws Exception {
    try {
      for (int count = 0; count < 30; count++) {
        byte[] data = sparse(random.nextInt(3) * 256);
        Pdu pdu =
            initiator.request(
                new int[] {0, 1, 1, 1, 2, 4, 5, 5}[random.nextInt(8)], random.nextInt(256), data);
        pdu.header().put(32, sparse(16));
        if (random.nextBoolean()) {
          pdu.header().put(32, HexFormat.of().parseHex("2a000000000000000200"));
        }
        initiator.link.send(
            pdu.with(16, random.nextInt(4)).with(20, random.nextInt(3) * 512 - random.nextInt(2)));
      }
      initiator.link.drain();
    } catch (SocketException endedByTheFiler) {
      assertThat(endedByTheFiler).hasMessageFindingMatch("reset|Broken pipe|not connected");
    }
  }

  /** Mostly zeros, so that more than the first check is reached. */
  private byte[] sparse(int length) {
    byte[] bytes = new byte[length];
    for (int count = 0; count < length / 6; count++) {
      bytes[random.nextInt(length)] = (byte) random.nextInt(1 << random.nextInt(9));
    }
    return bytes;
  }

  private Outcome inquire(String url) throws Exception {
    return Outcome.of(List.of("iscsi-inq", "-i", host, url));
  }
}
