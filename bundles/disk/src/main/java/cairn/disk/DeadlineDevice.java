package cairn.disk;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.DiskTimeoutException;
import cairn.api.disk.Extent;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Makes each call on a thread of its own, and stops waiting for it at a deadline. While a call is
 * overdue, new ones fail at once; so there are never more threads than there were callers.
 *
 * <p>A read goes through a private buffer, because one that completes late must not land in memory
 * that the caller has put to another use.
 */
public final class DeadlineDevice implements BlockDevice {
  private static final Buffers SMALL = new Buffers(64 << 10, new LinkedBlockingDeque<>(128));
  private static final Buffers LARGE = new Buffers(1 << 20, new LinkedBlockingDeque<>(32));
  private static final int DEADLINE_SLICES = 8;

  private final BlockDevice device;
  private final Duration deadline;
  private final ExecutorService threads;

  private final Set<Future<?>> overdue = ConcurrentHashMap.newKeySet();

  /** Idle read buffers of one size, shared by all disks. */
  private record Buffers(int bytes, LinkedBlockingDeque<MemorySegment> idle) {
    MemorySegment take() {
      MemorySegment kept = idle.pollFirst();
      return kept != null ? kept : Arena.ofAuto().allocate(bytes, BLOCK_BYTES);
    }
  }

  private interface Action {
    void run() throws IOException;
  }

  public DeadlineDevice(BlockDevice device, Duration deadline) {
    this.device = device;
    this.deadline = deadline;
    this.threads =
        Executors.newCachedThreadPool(
            Thread.ofPlatform().daemon().name("disk-" + device.name() + "-", 0).factory());
  }

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public long sizeBytes() {
    return device.sizeBytes();
  }

  @Override
  public void read(long offsetBytes, MemorySegment into) throws IOException {
    for (long done = 0; done < into.byteSize(); done += LARGE.bytes()) {
      MemorySegment part = into.asSlice(done, Math.min(LARGE.bytes(), into.byteSize() - done));
      readThroughBuffer(List.of(new Extent(offsetBytes + done, part)), part.byteSize());
    }
  }

  @Override
  public void readAll(List<Extent> extents) throws IOException {
    long bytes = extents.stream().mapToLong(extent -> extent.memory().byteSize()).sum();
    if (extents.size() <= 1) {
      BlockDevice.super.readAll(extents);
    } else if (bytes <= LARGE.bytes()) {
      readThroughBuffer(extents, bytes);
    } else {
      readAll(extents.subList(0, extents.size() / 2));
      readAll(extents.subList(extents.size() / 2, extents.size()));
    }
  }

  private void readThroughBuffer(List<Extent> extents, long bytes) throws IOException {
    checkNoneOverdue();
    Buffers buffers = bytes <= SMALL.bytes() ? SMALL : LARGE;
    MemorySegment buffer = buffers.take();
    List<Extent> parts = new ArrayList<>();
    long used = 0;
    for (Extent extent : extents) {
      parts.add(new Extent(extent.offsetBytes(), buffer.asSlice(used, extent.memory().byteSize())));
      used += extent.memory().byteSize();
    }
    Extent first = parts.getFirst();
    try {
      run(
          parts.size() == 1
              ? () -> device.read(first.offsetBytes(), first.memory())
              : () -> device.readAll(parts));
    } catch (DiskTimeoutException e) {
      // The late read still owns the buffer.
      throw e;
    } catch (IOException e) {
      buffers.idle().offerFirst(buffer);
      throw e;
    }
    for (int index = 0; index < parts.size(); index++) {
      extents.get(index).memory().copyFrom(parts.get(index).memory());
    }
    buffers.idle().offerFirst(buffer);
  }

  @Override
  public void write(long offsetBytes, MemorySegment data) throws IOException {
    run(() -> device.write(offsetBytes, data));
  }

  @Override
  public void writeAll(List<Extent> extents) throws IOException {
    run(() -> device.writeAll(extents));
  }

  @Override
  public void zero(long offsetBytes, long lengthBytes) throws IOException {
    run(() -> device.zero(offsetBytes, lengthBytes));
  }

  @Override
  public void flush() throws IOException {
    run(device::flush);
  }

  @Override
  public void probe() throws IOException {
    run(device::probe);
  }

  @Override
  public boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    return call(() -> device.provision(offsetBytes, lengthBytes));
  }

  @Override
  public boolean hasRoomFor(long firstBytes, int devices) throws IOException {
    return call(() -> device.hasRoomFor(firstBytes, devices));
  }

  @Override
  public void close() throws IOException {
    threads.shutdown();
    device.close();
  }

  private void run(Action action) throws IOException {
    call(
        () -> {
          action.run();
          return true;
        });
  }

  private void checkNoneOverdue() throws DiskTimeoutException {
    if (!overdue.isEmpty()) {
      overdue.removeIf(Future::isDone);
      if (!overdue.isEmpty()) {
        throw timeout();
      }
    }
  }

  private boolean call(Callable<Boolean> work) throws IOException {
    checkNoneOverdue();
    try {
      return await(threads.submit(work));
    } catch (RejectedExecutionException e) {
      throw new IOException(name() + " is closed", e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw new IllegalStateException("a call to " + name() + " went wrong", e.getCause());
    }
  }

  /** An interrupt does not end the wait, or it would look like the failure of the disk. */
  private boolean await(Future<Boolean> result) throws ExecutionException, DiskTimeoutException {
    boolean interrupted = false;
    // In slices, so that a pause of the whole process uses up only one of them.
    int slices = DEADLINE_SLICES;
    try {
      while (slices > 0) {
        try {
          return result.get(deadline.toNanos() / DEADLINE_SLICES, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        } catch (TimeoutException e) {
          slices--;
        }
      }
      overdue.add(result);
      throw timeout();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private DiskTimeoutException timeout() {
    return new DiskTimeoutException(
        name() + " has not answered for " + deadline.toSeconds() + " seconds");
  }
}
