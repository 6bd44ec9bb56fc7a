package cairn.iscsi.transport;

import cairn.iscsi.scsi.Refusal;
import cairn.iscsi.scsi.ScsiTask;
import cairn.net.Link;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** One SCSI command, with its memory and how much of its data has come. */
final class Task {
  /** See the package's description. */
  enum State {
    WAITING,
    STARTED,
    RUNNING,
    ENDED
  }

  private static final int READS = 0x40;
  private static final int WRITES = 0x20;
  private static final int ORDERED = 2;
  private static final int HEAD_OF_QUEUE = 3;

  private final Header command;
  private final ScsiTask scsi;
  private final Inbound inbound;
  private final int wantedBytes;
  private final int bufferBytes;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private State state = State.WAITING;
  private @Nullable Refusal refusal;
  private boolean aborted;
  private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
  private @Nullable ByteBuf parked;
  private int chargedBytes;

  Task(Header command, ScsiTask scsi, Parameters parameters) {
    this.command = command;
    this.scsi = scsi;
    inbound = new Inbound(command, offeredBytes(command), parameters);
    refusal = scsi.refusal();
    wantedBytes = (int) Math.min(offeredBytes(command), scsi.dataOutBytes());
    bufferBytes = Math.max(Math.max(wantedBytes, inbound.unsolicitedBytes()), scsi.dataInBytes());
  }

  /** How much data the initiator says that it has for a command. */
  static long offeredBytes(Header command) {
    return command.has(WRITES) ? expectedBytes(command) : 0;
  }

  /** How much data the initiator says that it has room for. */
  static long acceptedBytes(Header command) {
    return command.has(READS) && !command.has(WRITES) ? expectedBytes(command) : 0;
  }

  static long expectedBytes(Header command) {
    return Integer.toUnsignedLong(command.intAt(Header.EXPECTED_BYTES));
  }

  Header command() {
    return command;
  }

  int tag() {
    return command.taskTag();
  }

  ScsiTask scsi() {
    return scsi;
  }

  Inbound inbound() {
    return inbound;
  }

  State state() {
    return state;
  }

  boolean isOrdered() {
    return (command.byteAt(1) & 7) == ORDERED;
  }

  boolean isHeadOfQueue() {
    return (command.byteAt(1) & 7) == HEAD_OF_QUEUE;
  }

  @Nullable Refusal refusal() {
    return refusal;
  }

  /** It will be answered with the first refusal, once the data that is on its way has come. */
  void refuse(Refusal why) {
    if (refusal == null) {
      refusal = why;
    }
  }

  boolean isAborted() {
    return aborted;
  }

  /** It gets no answer. */
  void abort() {
    aborted = true;
  }

  /** Completes on the event loop. */
  CompletableFuture<?> ended() {
    return ended;
  }

  int memoryBytes() {
    return bufferBytes + scsi.scratchBytes();
  }

  int missingBytes() {
    return wantedBytes - inbound.receivedBytes();
  }

  /** Takes over a charge of {@link #memoryBytes}. */
  void start(Link link) {
    state = State.STARTED;
    chargedBytes = memoryBytes();
    buffer = link.allocate(chargedBytes);
  }

  /** Finds a place for the unsolicited data of a task that waits. */
  void park(Link link, Semaphore parkedBytes) {
    int bytes = inbound.unsolicitedBytes();
    ByteBuf place = link.allocate(bytes);
    if (parkedBytes.tryAcquire(bytes)) {
      parked = place;
    } else {
      place.release();
      refuse(Refusal.taskSetFull());
    }
  }

  /** Where the next data is appended. */
  ByteBuf destination() {
    return parked == null ? buffer : parked;
  }

  /** Moves parked data to the task's own memory. No more unsolicited data may be on its way. */
  void unpark(Semaphore parkedBytes) {
    if (parked != null && state == State.STARTED) {
      buffer.writeBytes(parked);
    }
    if (parked != null) {
      parkedBytes.release(parked.capacity());
      parked.release();
      parked = null;
    }
  }

  CompletableFuture<Integer> run() {
    state = State.RUNNING;
    ByteBuffer memory = buffer.nioBuffer(0, memoryBytes());
    return scsi.run(
        memory.slice(0, Math.max(wantedBytes, scsi.dataInBytes())),
        memory.slice(bufferBytes, scsi.scratchBytes()));
  }

  ByteBuf buffer() {
    return buffer;
  }

  /** Hands the charge over to the PDU that carries the last of its data. */
  int takeCharge() {
    int bytes = chargedBytes;
    chargedBytes = 0;
    return bytes;
  }

  /** Gives back all that it holds. */
  void end(Link link, Semaphore parkedBytes) {
    state = State.ENDED;
    unpark(parkedBytes);
    buffer.release();
    if (chargedBytes > 0) {
      link.release(takeCharge());
    }
    ended.complete(null);
  }
}
