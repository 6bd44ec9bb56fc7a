package cairn.appliance.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** An initiator that makes its own PDUs, so that it can send what no real one would. */
final class Initiator extends Disk {
  final Link link;
  final Map<String, String> agreed = new HashMap<>();
  int commandNumber = Integer.MAX_VALUE - 20;

  private final String name;
  private int lastTag;

  Initiator(Filer filer, String name) throws IOException {
    this.link = new Link(filer);
    this.name = name;
  }

  /** Logs in without authentication, and takes the unit attention of LUN 0 if there is one. */
  Initiator logIn(String target, String... offers) throws IOException {
    Pdu response = login(0x87, Stream.concat(identity(target), Stream.of(offers)));
    assertThat(response.loginStatus()).isZero();
    assertThat(response.byteAt(1)).isEqualTo(0x87);
    agreed.putAll(response.keys());
    if ("CRC32C".equals(agreed.get("HeaderDigest"))) {
      link.useDigests();
    }
    testReady();
    return this;
  }

  Stream<String> identity(String target) {
    return Stream.of("InitiatorName=" + name, "TargetName=" + target);
  }

  /** One login request. Every initiator of one name has the same ISID. */
  Pdu login(int flags, Stream<String> keys) throws IOException {
    return ask(
        request(Pdu.IMMEDIATE | 3, flags, Pdu.text(keys.toArray(String[]::new)))
            .with(8, 0x80000001));
  }

  Pdu request(int opcode, int flags, byte[] data) {
    int number = (opcode & Pdu.IMMEDIATE) == 0 ? commandNumber++ : commandNumber;
    return Pdu.of(opcode, flags, data).with(16, ++lastTag).with(24, number);
  }

  Pdu ask(Pdu request) throws IOException {
    link.send(request);
    return next();
  }

  /** The next PDU that is not a ping. */
  Pdu next() throws IOException {
    Pdu pdu = link.receive();
    return pdu.opcode() == 0x20 && pdu.intAt(16) == -1 ? next() : pdu;
  }

  Pdu command(String cdb, int flags, int expectedBytes, byte[] immediate) {
    Pdu pdu = request(1, flags | 1, immediate).with(8, lun << 16).with(20, expectedBytes);
    pdu.header().put(32, parse(cdb));
    return pdu;
  }

  static Pdu dataOut(Pdu command, int transferTag, int number, int offset, byte[] data, int flags) {
    return Pdu.of(5, flags, data)
        .with(16, command.intAt(16))
        .with(20, transferTag)
        .with(36, number)
        .with(40, offset);
  }

  /** Runs a command, sending as much unasked as the session allows. */
  @Override
  Result run(String cdb, byte[] out, int inBytes) throws IOException {
    int firstBytes =
        Math.min(out.length, Integer.parseInt(agreed.getOrDefault("FirstBurstLength", "65536")));
    int immediateBytes = "No".equals(agreed.get("ImmediateData")) ? 0 : Math.min(firstBytes, 8192);
    boolean unsolicited = "No".equals(agreed.get("InitialR2T")) && firstBytes > immediateBytes;
    int flags = (unsolicited ? 0 : Pdu.FINAL) | (out.length > 0 ? 0x20 : 0x40);
    Pdu command = command(cdb, flags, out.length + inBytes, Arrays.copyOf(out, immediateBytes));
    link.send(command);
    if (unsolicited) {
      sendSequence(command, -1, out, immediateBytes, firstBytes);
    }
    return finish(command, out);
  }

  /** Answers a command's R2Ts, and collects its data and status. */
  Result finish(Pdu command, byte[] out) throws IOException {
    var in = new ByteArrayOutputStream();
    while (true) {
      Pdu pdu = next();
      assertThat(pdu.intAt(16)).isEqualTo(command.intAt(16));
      if (pdu.opcode() == 0x31) {
        sendSequence(command, pdu.intAt(20), out, pdu.intAt(40), pdu.intAt(40) + pdu.intAt(44));
      } else if (pdu.opcode() == 0x25) {
        assertThat(pdu.intAt(40)).isEqualTo(in.size());
        in.writeBytes(pdu.data());
        if ((pdu.byteAt(1) & 1) != 0) {
          return new Result(outcome(pdu), in.toByteArray());
        }
      } else {
        assertThat(pdu.opcode()).isEqualTo(0x21);
        return new Result(outcome(pdu), pdu.data());
      }
    }
  }

  static String outcome(Pdu status) {
    byte[] sense = Arrays.copyOf(status.data(), 16);
    return outcome(status.byteAt(3), sense[4], sense[14], sense[15]);
  }

  @Override
  public void close() throws IOException {
    link.close();
  }

  private void sendSequence(Pdu command, int tag, byte[] out, int from, int to) throws IOException {
    int segmentBytes = Integer.parseInt(agreed.get("MaxRecvDataSegmentLength"));
    for (int number = 0, at = from; at < to; number++, at += segmentBytes) {
      int end = Math.min(to, at + segmentBytes);
      link.send(
          dataOut(
              command,
              tag,
              number,
              at,
              Arrays.copyOfRange(out, at, end),
              end == to ? Pdu.FINAL : 0));
    }
  }
}
