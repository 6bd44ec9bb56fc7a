package cairn.disk;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Extent;
import cairn.api.disk.HostFullException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;

/**
 * An open, locked file or block device. Closing never waits: the descriptor is given back when the
 * last call that uses it returns, so its number cannot be reused under that call.
 */
final class FileDevice implements BlockDevice {
  private static final int CLOSED = Integer.MIN_VALUE;
  private static final int ZEROS_BYTES = 1 << 20;
  private static final long HOST_RESERVE_BYTES = 64L << 20;
  private static final int TYPE_MASK = 0xf000;
  private static final int TYPE_BLOCK_DEVICE = 0x6000;

  private final String name;
  private final int file;
  private final boolean regular;
  private final long sizeBytes;
  private final Traffic traffic;

  /** The calls in progress, with the sign bit set once it is closed. */
  private final AtomicInteger users = new AtomicInteger();

  private FileDevice(String name, int file, boolean regular, long sizeBytes, Traffic traffic) {
    this.name = name;
    this.file = file;
    this.regular = regular;
    this.sizeBytes = sizeBytes;
    this.traffic = traffic;
  }

  static FileDevice open(String name, Path path, boolean readOnly, Traffic traffic)
      throws IOException {
    if (!Files.exists(path)) {
      throw new IOException(path + " does not exist");
    }
    boolean regular = Files.isRegularFile(path);
    if (!regular
        && ((int) Files.getAttribute(path, "unix:mode") & TYPE_MASK) != TYPE_BLOCK_DEVICE) {
      throw new IOException(path + " is neither a file nor a block device");
    }
    int flags = Posix.O_CLOEXEC | (readOnly ? Posix.O_RDONLY : Posix.O_RDWR);
    flags |= regular ? 0 : Posix.O_EXCL;
    int file = Posix.open(path, flags | Posix.O_DIRECT);
    if (file == -Posix.EINVAL) {
      file = Posix.open(path, flags);
    }
    if (file == -Posix.EBUSY) {
      throw isLocked(path)
          ? inUseByAFiler(path)
          : new BusyDiskException(path + " is mounted, or in use by another program");
    }
    if (file < 0) {
      throw new IOException("cannot open " + path + ": " + Posix.describe(file));
    }
    long result = Posix.flock(file, Posix.LOCK_NB | (readOnly ? Posix.LOCK_SH : Posix.LOCK_EX));
    if (result == 0) {
      result = Posix.size(file);
    }
    if (result < 0) {
      Posix.close(file);
      throw result == -Posix.EWOULDBLOCK
          ? inUseByAFiler(path)
          : new IOException("cannot open " + path + ": " + Posix.describe(result));
    }
    return new FileDevice(name, file, regular, result & -BLOCK_BYTES, traffic);
  }

  private static IOException inUseByAFiler(Path path) {
    return new RefusedDiskException(path + " is in use by another filer; halt that one first");
  }

  /** A filer locks a block device as well as opening it exclusively, and a mount does not. */
  private static boolean isLocked(Path path) {
    int file = Posix.open(path, Posix.O_CLOEXEC | Posix.O_RDONLY);
    if (file < 0) {
      return false;
    }
    long result = Posix.flock(file, Posix.LOCK_NB | Posix.LOCK_EX);
    Posix.close(file);
    return result == -Posix.EWOULDBLOCK;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public long sizeBytes() {
    return sizeBytes;
  }

  @Override
  public void read(long offsetBytes, MemorySegment into) throws IOException {
    checkBuffer(offsetBytes, into);
    enter();
    try {
      for (long done = 0; done < into.byteSize(); ) {
        done += moved("read", Posix.pread(file, into.asSlice(done), offsetBytes + done));
      }
      traffic.read(into.byteSize());
    } finally {
      leave();
    }
  }

  @Override
  public void write(long offsetBytes, MemorySegment data) throws IOException {
    checkBuffer(offsetBytes, data);
    enter();
    try {
      for (long done = 0; done < data.byteSize(); ) {
        done += moved("write", Posix.pwrite(file, data.asSlice(done), offsetBytes + done));
      }
      traffic.wrote(data.byteSize());
    } finally {
      leave();
    }
  }

  @Override
  public void readAll(List<Extent> extents) throws IOException {
    BlockDevice.super.readAll(queue(IoQueue.Direction.READ, extents, traffic::read));
  }

  @Override
  public void writeAll(List<Extent> extents) throws IOException {
    BlockDevice.super.writeAll(queue(IoQueue.Direction.WRITE, extents, traffic::wrote));
  }

  /** Returns the extents that are still to be transferred. */
  private List<Extent> queue(IoQueue.Direction direction, List<Extent> extents, LongConsumer count)
      throws IOException {
    extents.forEach(extent -> checkBuffer(extent.offsetBytes(), extent.memory()));
    enter();
    try {
      BitSet done = IoQueue.transfer(file, direction, extents);
      done.stream().forEach(index -> count.accept(extents.get(index).memory().byteSize()));
      done.flip(0, extents.size());
      return done.stream().mapToObj(extents::get).toList();
    } finally {
      leave();
    }
  }

  @Override
  public void zero(long offsetBytes, long lengthBytes) throws IOException {
    long result = allocate(Posix.PUNCH_HOLE, offsetBytes, lengthBytes);
    if (result == -Posix.EOPNOTSUPP) {
      writeZeros(offsetBytes, lengthBytes);
    } else {
      check("erase", result);
    }
  }

  void writeZeros(long offsetBytes, long lengthBytes) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment zeros = arena.allocate(ZEROS_BYTES, BLOCK_BYTES);
      for (long done = 0; done < lengthBytes; done += ZEROS_BYTES) {
        write(offsetBytes + done, zeros.asSlice(0, Math.min(ZEROS_BYTES, lengthBytes - done)));
      }
    }
  }

  @Override
  public void flush() throws IOException {
    enter();
    try {
      check("flush", Posix.fdatasync(file));
    } finally {
      leave();
    }
  }

  @Override
  public boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    long result = regular && lengthBytes > 0 ? allocate(0, offsetBytes, lengthBytes) : 0;
    if (isFull(result)) {
      return false;
    }
    if (result != -Posix.EOPNOTSUPP) {
      check("provision", result);
    }
    return true;
  }

  /** What the file has is taken to lie at its start, which is where it is provisioned from. */
  @Override
  public boolean hasRoomFor(long firstBytes, int devices) throws IOException {
    enter();
    try {
      long allocatedBytes = regular ? Posix.allocatedBytes(file) : firstBytes;
      if (allocatedBytes < 0 || allocatedBytes >= firstBytes) {
        return true;
      }
      long freeBytes = Posix.freeBytes(file);
      return freeBytes < 0
          || (freeBytes - HOST_RESERVE_BYTES) / devices >= firstBytes - allocatedBytes;
    } finally {
      leave();
    }
  }

  @Override
  public void probe() throws IOException {
    enter();
    try {
      if (Posix.size(file) < sizeBytes) {
        throw new IOException(name + " has been cut short");
      }
      if (regular && Posix.links(file) == 0) {
        throw new IOException("the file of " + name + " has been deleted");
      }
    } finally {
      leave();
    }
  }

  @Override
  public void close() {
    if (users.getAndUpdate(count -> count | CLOSED) == 0) {
      Posix.close(file);
    }
  }

  /** Whether this is the file that the path leads to. */
  boolean isAt(Path path) {
    try {
      return Files.isSameFile(Path.of("/proc/self/fd/" + file), path);
    } catch (IOException e) {
      return false;
    }
  }

  private long allocate(int mode, long offsetBytes, long lengthBytes) throws IOException {
    checkRange(offsetBytes, lengthBytes);
    enter();
    try {
      return Posix.fallocate(file, mode, offsetBytes, lengthBytes);
    } finally {
      leave();
    }
  }

  private void enter() throws IOException {
    if (users.getAndUpdate(count -> count < 0 ? count : count + 1) < 0) {
      throw new IOException(name + " is closed");
    }
  }

  private void leave() {
    if (users.decrementAndGet() == CLOSED) {
      Posix.close(file);
    }
  }

  private long moved(String verb, long result) throws IOException {
    check(verb, result);
    if (result == 0) {
      throw new IOException(name + " has been cut short");
    }
    return result;
  }

  private void check(String verb, long result) throws IOException {
    if (result < 0) {
      String message = "cannot " + verb + " " + name + ": " + Posix.describe(result);
      throw isFull(result) ? new HostFullException(message) : new IOException(message);
    }
  }

  private static boolean isFull(long result) {
    return result == -Posix.ENOSPC || result == -Posix.EDQUOT;
  }

  private void checkBuffer(long offsetBytes, MemorySegment buffer) {
    if (!buffer.isNative() || buffer.address() % BLOCK_BYTES != 0) {
      throw new IllegalArgumentException("a buffer is on the heap or not aligned to a block");
    }
    checkRange(offsetBytes, buffer.byteSize());
  }

  private void checkRange(long offsetBytes, long lengthBytes) {
    if ((offsetBytes | lengthBytes) % BLOCK_BYTES != 0
        || (offsetBytes | lengthBytes) < 0
        || lengthBytes > sizeBytes - offsetBytes) {
      throw new IllegalArgumentException(
          lengthBytes + " bytes at " + offsetBytes + " are not whole blocks of " + name);
    }
  }
}
