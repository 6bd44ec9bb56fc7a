package cairn.iscsi.transport;

import cairn.iscsi.scsi.Sense;
import org.jspecify.annotations.Nullable;

/**
 * The data that comes for one command (RFC 7143 sections 4.2.5.2, 11.7 and 11.8). It comes in
 * order, in sequences: first the unsolicited one, and then one for each R2T.
 */
final class Inbound {
  private static final int MAX_TICKS = 4;

  private final Header command;
  private final int unsolicitedBytes;
  private final boolean immediateDataAllowed;
  private boolean open = true;
  private int transferTag = Header.NO_TAG;
  private int sequenceEndBytes;
  private int receivedBytes;
  private int nextDataNumber;
  private int requests;
  private int ticks;

  Inbound(Header command, long offeredBytes, Parameters parameters) {
    this.command = command;
    int limitBytes = (int) Math.min(offeredBytes, parameters.firstBurstBytes());
    boolean follows = !command.has(Header.FINAL) && !parameters.initialR2t();
    unsolicitedBytes = follows ? limitBytes : Math.min(limitBytes, command.dataBytes());
    immediateDataAllowed = parameters.immediateData();
    sequenceEndBytes = unsolicitedBytes;
  }

  /** The most that may come without being asked for. */
  int unsolicitedBytes() {
    return unsolicitedBytes;
  }

  int receivedBytes() {
    return receivedBytes;
  }

  /** How many R2Ts have been sent. */
  int requests() {
    return requests;
  }

  /** Whether data is on its way. */
  boolean isOpen() {
    return open;
  }

  /** Whether the command PDU's own data may be there. */
  boolean allowsImmediateData() {
    return command.dataBytes() <= (immediateDataAllowed ? unsolicitedBytes : 0);
  }

  void receivedImmediateData() {
    receivedBytes = command.dataBytes();
    open = receivedBytes < unsolicitedBytes;
  }

  boolean isFor(Header data) {
    return open && data.intAt(Header.TRANSFER_TAG) == transferTag;
  }

  /** What is wrong with the next PDU of the sequence, if anything. A gap is as a bad digest. */
  @Nullable Sense faultOf(Header data) {
    if (data.intAt(Header.DATA_NUMBER) != nextDataNumber
        || data.intAt(Header.OFFSET) != receivedBytes) {
      return Sense.PROTOCOL_SERVICE_CRC_ERROR;
    }
    int leftBytes = sequenceEndBytes - receivedBytes - data.dataBytes();
    boolean endsEarly = leftBytes > 0 && data.has(Header.FINAL) && transferTag != Header.NO_TAG;
    return leftBytes < 0 || endsEarly ? Sense.INCORRECT_AMOUNT_OF_DATA : null;
  }

  void received(Header data) {
    receivedBytes += data.dataBytes();
    nextDataNumber++;
    open = !data.has(Header.FINAL);
  }

  /** Opens the next sequence, and gives the R2T that asks for it. */
  Header request(int tag, int bytes) {
    open = true;
    transferTag = tag;
    sequenceEndBytes = receivedBytes + bytes;
    nextDataNumber = 0;
    return Header.of(Header.R2T, Header.FINAL, command.taskTag())
        .withLun(command.lun())
        .withInt(Header.TRANSFER_TAG, tag)
        .withInt(Header.DATA_NUMBER, requests++)
        .withInt(Header.OFFSET, receivedBytes)
        .withInt(Header.COUNT, bytes);
  }

  /** Counts a tick of the session's clock; true if the data has been owed for too many. */
  boolean ageAndCheckStarved() {
    return open && ++ticks > MAX_TICKS;
  }
}
