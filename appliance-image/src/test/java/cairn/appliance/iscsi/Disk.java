package cairn.appliance.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** SCSI commands in a session that never retries or reconnects. For one thread. */
abstract class Disk implements AutoCloseable {
  static final int MIB = 1 << 20;
  static final String GOOD = "good";
  static final String CONFLICT = "status 18";
  static final byte[] NOTHING = {};

  /**
   * How a command ended.
   *
   * @param outcome {@link #GOOD}, another status, or sense as {@code KEY/ASC/ASCQ}
   */
  record Result(String outcome, byte[] data) {
    byte[] good() {
      assertThat(outcome).isEqualTo(GOOD);
      return data;
    }
  }

  int lun;

  /** Runs a command. Its CDB is in hexadecimal, and may leave out zeros at its end. */
  abstract Result run(String cdb, byte[] out, int inBytes) throws IOException;

  @Override
  public abstract void close() throws IOException;

  static byte[] parse(String cdb) {
    return Arrays.copyOf(HexFormat.of().parseHex(cdb.replace(" ", "")), 16);
  }

  static String outcome(int status, int key, int code, int qualifier) {
    return switch (status) {
      case 0 -> GOOD;
      case 2 -> "%x/%02x/%02x".formatted(key, code, qualifier);
      default -> "status %02x".formatted(status);
    };
  }

  /** Turns to another LUN, and takes its first unit attention. */
  void select(int id) throws IOException {
    lun = id;
    testReady();
  }

  String run(String cdb) throws IOException {
    return run(cdb, NOTHING, 0).outcome();
  }

  String testReady() throws IOException {
    return run("00");
  }

  static String blocks(int operation, long offsetBytes, int lengthBytes) {
    return "%02x 00 %016x %08x".formatted(operation, offsetBytes / 512, lengthBytes / 512);
  }

  String write(long offsetBytes, byte[] data) throws IOException {
    return run(blocks(0x8a, offsetBytes, data.length), data, 0).outcome();
  }

  Result read(long offsetBytes, int lengthBytes) throws IOException {
    return run(blocks(0x88, offsetBytes, lengthBytes), NOTHING, lengthBytes);
  }

  String compareAndWrite(long offsetBytes, byte[] expected, byte[] data) throws IOException {
    byte[] both = ByteBuffer.allocate(2 * data.length).put(expected).put(data).array();
    return run(blocks(0x89, offsetBytes, data.length), both, 0).outcome();
  }

  /** Unmaps so many ranges of one length, which follow each other. */
  String unmap(long offsetBytes, int lengthBytes, int ranges) throws IOException {
    ByteBuffer list = ByteBuffer.allocate(8 + 16 * ranges);
    list.putShort((short) (6 + 16 * ranges)).putShort((short) (16 * ranges)).putInt(0);
    for (long range = 0; range < ranges; range++) {
      list.putLong((offsetBytes + range * lengthBytes) / 512).putInt(lengthBytes / 512).putInt(0);
    }
    return run("42 00 00000000 00 %04x".formatted(list.limit()), list.array(), 0).outcome();
  }

  String reserveOut(int action, int type, long key, long actionKey) throws IOException {
    byte[] list = ByteBuffer.allocate(24).putLong(key).putLong(actionKey).array();
    return run("5f %02x %02x 0000 00000018".formatted(action, type), list, 0).outcome();
  }

  long capacityBytes() throws IOException {
    byte[] data = run("9e 10 0000000000000000 00000020", NOTHING, 32).good();
    return (ByteBuffer.wrap(data).getLong() + 1) * 512;
  }

  /** The NAA designator. */
  byte[] identifier() throws IOException {
    return Arrays.copyOfRange(run("12 01 83 00ff", NOTHING, 255).good(), 8, 24);
  }

  int[] luns() throws IOException {
    ByteBuffer list = ByteBuffer.wrap(run("a0 00 00 000000 00001000", NOTHING, 4096).good());
    int[] luns = new int[list.getInt() / 8];
    Arrays.setAll(luns, index -> list.getShort(8 + 8 * index) & 0x3fff);
    return luns;
  }

  void fill(byte[] contents) throws IOException {
    for (int at = 0; at < contents.length; at += MIB) {
      assertThat(write(at, Arrays.copyOfRange(contents, at, at + MIB))).isEqualTo(GOOD);
    }
  }

  void verify(byte[] contents) throws IOException {
    for (int at = 0; at < contents.length; at += MIB) {
      assertThat(Arrays.mismatch(read(at, MIB).good(), 0, MIB, contents, at, at + MIB))
          .as("at %d", at)
          .isEqualTo(-1);
    }
  }
}
