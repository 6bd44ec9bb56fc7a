package cairn.iscsi.transport;

/** A session's sequence numbers (RFC 7143 section 4.2.2). They wrap, so only differences count. */
final class Window {
  /** How many commands can be outstanding. */
  static final int COMMANDS = 256;

  private int nextStatus;
  private int expected;
  private int max;
  private int outstanding;

  /** Starts from a connection's first PDU. */
  void open(int commandNumber) {
    expected = commandNumber;
    max = commandNumber + COMMANDS - 1;
  }

  /**
   * Counts a command that is not immediate; false if it is outside the window, and to be ignored.
   * One connection keeps its order, so a number that has been skipped is not waited for.
   */
  boolean accept(int commandNumber) {
    if (!contains(commandNumber)) {
      return false;
    }
    expected = commandNumber + 1;
    return true;
  }

  boolean contains(int commandNumber) {
    return commandNumber - expected >= 0 && max - commandNumber >= 0;
  }

  void setOutstanding(int commands) {
    outstanding = commands;
  }

  /** Puts the numbers in a PDU that is about to leave. One that has a status takes a number. */
  void stamp(Header header, boolean hasStatus) {
    int room = expected + COMMANDS - 1 - outstanding;
    if (room - max > 0) {
      max = room;
    }
    if (hasStatus || header.opcode() != Header.DATA_IN) {
      header.withInt(Header.STATUS_NUMBER, hasStatus ? nextStatus++ : nextStatus);
    }
    header.withInt(Header.EXPECTED_COMMAND, expected).withInt(Header.MAX_COMMAND, max);
  }
}
