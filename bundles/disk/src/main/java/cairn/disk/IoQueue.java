package cairn.disk;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import cairn.api.disk.Extent;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Gives a device many transfers in one system call, with Linux's asynchronous I/O. It only ever
 * saves time: the caller makes in the plain way whatever was not done here, and so meets any error.
 *
 * <p>A queue serves one thread at a time. Ending one is slow, so the process keeps those it makes.
 */
final class IoQueue {
  private static final int DEPTH = 128;
  private static final int MOST_QUEUES = 64;
  private static final Semaphore UNMADE = new Semaphore(MOST_QUEUES);
  private static final Deque<IoQueue> IDLE = new ConcurrentLinkedDeque<>();

  // struct iocb and struct io_event, of linux/aio_abi.h. Each begins with a number of ours.
  private static final int REQUEST_BYTES = 64;
  private static final int OPCODE_AT = 16;
  private static final int FILE_AT = 20;
  private static final int BUFFER_AT = 24;
  private static final int LENGTH_AT = 32;
  private static final int OFFSET_AT = 40;
  private static final int EVENT_BYTES = 32;
  private static final int RESULT_AT = 16;

  /** In the order of their opcodes. */
  enum Direction {
    READ,
    WRITE
  }

  private final long context;
  private final MemorySegment requests = allocate(REQUEST_BYTES);
  private final MemorySegment pointers = allocate(Long.BYTES);
  private final MemorySegment events = allocate(EVENT_BYTES);

  private IoQueue(long context) {
    this.context = context;
    for (long index = 0; index < DEPTH; index++) {
      pointers.setAtIndex(JAVA_LONG, index, requests.address() + index * REQUEST_BYTES);
    }
  }

  /** Returns the extents that were transferred whole. None is still under way. */
  static BitSet transfer(int file, Direction direction, List<Extent> extents) {
    var done = new BitSet();
    IoQueue queue = extents.size() > 1 ? take() : null;
    if (queue != null) {
      for (int first = 0; first < extents.size(); first += DEPTH) {
        int count = Math.min(DEPTH, extents.size() - first);
        for (int slot = 0; slot < count; slot++) {
          queue.describe(slot, file, direction, extents, first + slot);
        }
        queue.await(Posix.ioSubmit(queue.context, count, queue.pointers), extents, done);
      }
      IDLE.push(queue);
    }
    Reference.reachabilityFence(extents);
    return done;
  }

  /** A host that refuses queues is soon not asked again. */
  private static @Nullable IoQueue take() {
    IoQueue idle = IDLE.poll();
    if (idle != null || !UNMADE.tryAcquire()) {
      return idle;
    }
    MemorySegment context = Arena.ofAuto().allocate(JAVA_LONG);
    return Posix.ioSetup(DEPTH, context) < 0 ? null : new IoQueue(context.get(JAVA_LONG, 0));
  }

  private void describe(int slot, int file, Direction direction, List<Extent> extents, int index) {
    Extent extent = extents.get(index);
    MemorySegment request = requests.asSlice((long) slot * REQUEST_BYTES);
    request.set(JAVA_LONG, 0, index);
    request.set(JAVA_SHORT, OPCODE_AT, (short) (direction == Direction.READ ? 0 : 1));
    request.set(JAVA_INT, FILE_AT, file);
    request.set(JAVA_LONG, BUFFER_AT, extent.memory().address());
    request.set(JAVA_LONG, LENGTH_AT, extent.memory().byteSize());
    request.set(JAVA_LONG, OFFSET_AT, extent.offsetBytes());
  }

  private void await(long submitted, List<Extent> extents, BitSet done) {
    for (long left = submitted; left > 0; ) {
      long count = Posix.ioGetEvents(context, left, events);
      if (count < 0) {
        throw new IllegalStateException("cannot wait for I/O: " + Posix.describe(count));
      }
      for (long at = 0; at < count * EVENT_BYTES; at += EVENT_BYTES) {
        int index = (int) events.get(JAVA_LONG, at);
        done.set(
            index, events.get(JAVA_LONG, at + RESULT_AT) == extents.get(index).memory().byteSize());
      }
      left -= count;
    }
  }

  private static MemorySegment allocate(long bytesEach) {
    return Arena.ofAuto().allocate(DEPTH * bytesEach, Long.BYTES);
  }
}
