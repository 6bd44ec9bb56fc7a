package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Any status but GOOD. It is an ordinary answer, so it carries no stack trace. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int CHECK_CONDITION = 0x02;
  private static final int BUSY = 0x08;
  private static final int RESERVATION_CONFLICT = 0x18;
  private static final int TASK_SET_FULL = 0x28;
  private static final int TASK_ABORTED = 0x40;
  private static final int ABSENT = -1;

  /** The first byte of a field pointer: it is valid, and points into the CDB. */
  private static final byte POINTS_INTO_CDB = (byte) 0xc0;

  private final int status;
  private final Sense sense;
  private final int information;
  private final int cdbByte;

  private Refusal(int status, Sense sense, int information, int cdbByte) {
    super(sense.name(), null, false, false);
    this.status = status;
    this.sense = sense;
    this.information = information;
    this.cdbByte = cdbByte;
  }

  static Refusal of(Sense sense) {
    return new Refusal(CHECK_CONDITION, sense, ABSENT, ABSENT);
  }

  static Refusal invalidField(int cdbByte) {
    return new Refusal(CHECK_CONDITION, Sense.INVALID_FIELD_IN_CDB, ABSENT, cdbByte);
  }

  static Refusal miscompare(int offsetBytes) {
    return new Refusal(CHECK_CONDITION, Sense.MISCOMPARE, offsetBytes, ABSENT);
  }

  static Refusal conflict() {
    return new Refusal(RESERVATION_CONFLICT, Sense.NONE, ABSENT, ABSENT);
  }

  static Refusal busy() {
    return new Refusal(BUSY, Sense.NONE, ABSENT, ABSENT);
  }

  static Refusal aborted() {
    return new Refusal(TASK_ABORTED, Sense.NONE, ABSENT, ABSENT);
  }

  /** There is no room for the command now, and the initiator should send it again. */
  public static Refusal taskSetFull() {
    return new Refusal(TASK_SET_FULL, Sense.NONE, ABSENT, ABSENT);
  }

  public int status() {
    return status;
  }

  public Sense sense() {
    return sense;
  }

  /** Empty unless the status is CHECK CONDITION. */
  byte[] senseData(boolean descriptorFormat) {
    if (status != CHECK_CONDITION) {
      return new byte[0];
    }
    return descriptorFormat ? descriptors() : fixed();
  }

  private byte[] fixed() {
    ByteBuffer data = ByteBuffer.allocate(18);
    data.put(0, (byte) 0x70).put(2, sense.key()).put(7, (byte) 10).putShort(12, sense.code());
    if (information != ABSENT) {
      data.put(0, (byte) 0xf0).putInt(3, information);
    }
    if (cdbByte != ABSENT) {
      data.put(15, POINTS_INTO_CDB).putShort(16, (short) cdbByte);
    }
    return data.array();
  }

  private byte[] descriptors() {
    ByteBuffer data = ByteBuffer.allocate(28);
    data.put((byte) 0x72).put(sense.key()).putShort(sense.code()).putInt(0);
    if (information != ABSENT) {
      data.putInt(0x000a8000).putLong(information);
    }
    if (cdbByte != ABSENT) {
      data.putInt(0x02060000).put(POINTS_INTO_CDB).putShort((short) cdbByte).put((byte) 0);
    }
    data.put(7, (byte) (data.position() - 8));
    return Arrays.copyOf(data.array(), data.position());
  }
}
