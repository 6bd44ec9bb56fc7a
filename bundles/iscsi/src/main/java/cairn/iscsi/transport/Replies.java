package cairn.iscsi.transport;

import cairn.iscsi.scsi.Refusal;
import java.nio.ByteBuffer;

/** A task's data and status (RFC 7143 sections 11.4 and 11.7). */
final class Replies {
  private static final int HAS_STATUS = 0x01;
  private static final int UNDERFLOW = 0x02;
  private static final int OVERFLOW = 0x04;
  private static final int STATUS = 3;

  private final Wire wire;
  private final Parameters parameters;

  Replies(Wire wire, Parameters parameters) {
    this.wire = wire;
    this.parameters = parameters;
  }

  void send(Task task, int returnedBytes) {
    int sentBytes = (int) Math.min(returnedBytes, Task.acceptedBytes(task.command()));
    if (sentBytes > 0) {
      sendData(task, sentBytes, returnedBytes);
      return;
    }
    Header response = task.command().response(Header.FINAL);
    response.withInt(Header.DATA_NUMBER, task.inbound().requests());
    addResidual(response, task, returnedBytes);
    Refusal refusal = task.refusal();
    if (refusal == null) {
      wire.respond(response);
      return;
    }
    byte[] sense = task.scsi().senseData(refusal);
    ByteBuffer data = ByteBuffer.allocate(Short.BYTES + sense.length);
    wire.respond(
        response.withByte(STATUS, refusal.status()),
        sense.length == 0 ? sense : data.putShort((short) sense.length).put(sense).array());
  }

  /** The last PDU has the status, which is GOOD. */
  private void sendData(Task task, int totalBytes, int returnedBytes) {
    int burstBytes = parameters.burstBytes();
    int offset = 0;
    for (int number = 0; offset < totalBytes; number++) {
      int leftInBurst = Math.min(totalBytes - offset, burstBytes - offset % burstBytes);
      int bytes = Math.min(leftInBurst, parameters.sentSegmentBytes());
      boolean last = offset + bytes == totalBytes;
      int flags = (bytes == leftInBurst ? Header.FINAL : 0) | (last ? HAS_STATUS : 0);
      Header header =
          Header.of(Header.DATA_IN, flags, task.tag())
              .withInt(Header.TRANSFER_TAG, Header.NO_TAG)
              .withInt(Header.DATA_NUMBER, number)
              .withInt(Header.OFFSET, offset);
      if (last) {
        addResidual(header, task, returnedBytes);
      }
      wire.sendData(header, last, task.buffer(), offset, bytes, last ? task.takeCharge() : 0);
      offset += bytes;
    }
  }

  /** Says how far the command's own length is from what the initiator expected. */
  private static void addResidual(Header header, Task task, int returnedBytes) {
    Header command = task.command();
    int dataOutBytes = task.scsi().dataOutBytes();
    long neededBytes = dataOutBytes > 0 ? dataOutBytes : returnedBytes;
    long allowedBytes = dataOutBytes > 0 ? Task.offeredBytes(command) : Task.acceptedBytes(command);
    long expectedBytes = Task.expectedBytes(command);
    if (neededBytes > allowedBytes) {
      header.withByte(1, header.byteAt(1) | OVERFLOW);
      header.withInt(Header.COUNT, (int) (neededBytes - allowedBytes));
    } else if (neededBytes < expectedBytes) {
      header.withByte(1, header.byteAt(1) | UNDERFLOW);
      header.withInt(Header.COUNT, (int) (expectedBytes - neededBytes));
    }
  }
}
