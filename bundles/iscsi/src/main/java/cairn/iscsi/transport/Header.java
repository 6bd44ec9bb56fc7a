package cairn.iscsi.transport;

import java.nio.ByteBuffer;

/**
 * A PDU's basic header segment (RFC 7143 section 11.2.1).
 *
 * <pre>
 *  0  I, opcode | flags | two bytes that depend on the opcode
 *  4  length of additional headers, in words | length of the data, in three bytes
 *  8  LUN
 * 16  initiator task tag
 * 20  target transfer tag, expected length, or referenced task
 * 24  CmdSN, or StatSN
 * 28  ExpStatSN, or ExpCmdSN
 * 32  CDB, or MaxCmdSN
 * 36  DataSN or R2TSN
 * 40  buffer offset
 * 44  residual count, or desired length
 * </pre>
 */
record Header(ByteBuffer bytes) {
  static final int BYTES = 48;
  static final int NO_TAG = -1;
  static final int FINAL = 0x80;
  static final int CONTINUE = 0x40;

  static final int NOP_OUT = 0x00;
  static final int COMMAND = 0x01;
  static final int MANAGEMENT = 0x02;
  static final int LOGIN = 0x03;
  static final int TEXT = 0x04;
  static final int DATA_OUT = 0x05;
  static final int LOGOUT = 0x06;
  static final int NOP_IN = 0x20;
  static final int LOGIN_RESPONSE = 0x23;
  static final int DATA_IN = 0x25;
  static final int R2T = 0x31;
  static final int REJECT = 0x3f;

  static final int LUN = 8;
  static final int TASK_TAG = 16;
  static final int TRANSFER_TAG = 20;
  static final int EXPECTED_BYTES = 20;
  static final int COMMAND_NUMBER = 24;
  static final int STATUS_NUMBER = 24;
  static final int EXPECTED_COMMAND = 28;
  static final int MAX_COMMAND = 32;
  static final int CDB = 32;
  static final int DATA_NUMBER = 36;
  static final int OFFSET = 40;
  static final int COUNT = 44;

  /** Set in every opcode of a target. With a request's opcode, it makes that of its response. */
  private static final int FROM_TARGET = 0x20;

  static Header of(int opcode, int flags, int taskTag) {
    return new Header(ByteBuffer.allocate(BYTES))
        .withByte(0, opcode)
        .withByte(1, flags)
        .withInt(TASK_TAG, taskTag);
  }

  /** Starts the response to this request. */
  Header response(int flags) {
    return of(opcode() | FROM_TARGET, flags, taskTag());
  }

  int opcode() {
    return byteAt(0) & 0x3f;
  }

  boolean isImmediate() {
    return (byteAt(0) & 0x40) != 0;
  }

  boolean has(int flag) {
    return (byteAt(1) & flag) != 0;
  }

  /** The function or reason beside the final bit. */
  int function() {
    return byteAt(1) & ~FINAL;
  }

  int additionalBytes() {
    return byteAt(4) * Integer.BYTES;
  }

  int dataBytes() {
    return bytes.getInt(4) & 0xffffff;
  }

  long lun() {
    return bytes.getLong(LUN);
  }

  int taskTag() {
    return bytes.getInt(TASK_TAG);
  }

  int byteAt(int offset) {
    return Byte.toUnsignedInt(bytes.get(offset));
  }

  int intAt(int offset) {
    return bytes.getInt(offset);
  }

  Header withByte(int offset, int value) {
    bytes.put(offset, (byte) value);
    return this;
  }

  Header withInt(int offset, int value) {
    bytes.putInt(offset, value);
    return this;
  }

  Header withLun(long lun) {
    bytes.putLong(LUN, lun);
    return this;
  }
}
