package cairn.disk;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.function.ToLongFunction;

/** The system calls of 64-bit Linux. Each returns its result, or the error number negated. */
final class Posix {
  private static final boolean ARM = "aarch64".equals(System.getProperty("os.arch"));

  static final int O_RDONLY = 0;
  static final int O_RDWR = 2;
  static final int O_EXCL = 0x80;
  static final int O_CLOEXEC = 0x80000;
  static final int O_DIRECT = ARM ? 0x10000 : 0x4000;

  static final int LOCK_SH = 1;
  static final int LOCK_EX = 2;
  static final int LOCK_NB = 4;

  /** FALLOC_FL_PUNCH_HOLE with FALLOC_FL_KEEP_SIZE. */
  static final int PUNCH_HOLE = 3;

  static final int EINTR = 4;
  static final int EWOULDBLOCK = 11;
  static final int EBUSY = 16;
  static final int EINVAL = 22;
  static final int ENOSPC = 28;
  static final int EOPNOTSUPP = 95;
  static final int EDQUOT = 122;

  private static final long IO_SETUP = ARM ? 0 : 206;
  private static final long IO_SUBMIT = ARM ? 2 : 209;
  private static final long IO_GETEVENTS = ARM ? 4 : 208;
  private static final int SEEK_END = 2;
  private static final int AT_EMPTY_PATH = 0x1000;
  private static final int STATX_BASIC_STATS = 0x7ff;
  private static final int STX_NLINK_AT = 16;
  private static final int STX_BLOCKS_AT = 48;
  private static final int F_FRSIZE_AT = 8;
  private static final int F_BAVAIL_AT = 32;
  private static final int STATUS_BYTES = 256;
  private static final Linker LINKER = Linker.nativeLinker();
  private static final Linker.Option ERRNO = Linker.Option.captureCallState("errno");
  private static final MemoryLayout STATE = Linker.Option.captureStateLayout();
  private static final long ERRNO_AT =
      STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));
  private static final ThreadLocal<MemorySegment> CALL_STATE =
      ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(STATE));

  private static final MethodHandle OPEN =
      LINKER.downcallHandle(
          LINKER.defaultLookup().findOrThrow("open"),
          FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT),
          ERRNO,
          Linker.Option.firstVariadicArg(2));
  private static final MethodHandle SYSCALL =
      LINKER.downcallHandle(
          LINKER.defaultLookup().findOrThrow("syscall"),
          FunctionDescriptor.of(
              JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
          ERRNO,
          Linker.Option.firstVariadicArg(1));
  private static final MethodHandle CLOSE = link("close", JAVA_INT, JAVA_INT);
  private static final MethodHandle FDATASYNC = link("fdatasync", JAVA_INT, JAVA_INT);
  private static final MethodHandle FLOCK = link("flock", JAVA_INT, JAVA_INT, JAVA_INT);
  private static final MethodHandle LSEEK = link("lseek", JAVA_LONG, JAVA_INT, JAVA_LONG, JAVA_INT);
  private static final MethodHandle PREAD =
      link("pread", JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG);
  private static final MethodHandle PWRITE =
      link("pwrite", JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG);
  private static final MethodHandle FALLOCATE =
      link("fallocate", JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG);

  private static final MethodHandle FSTATVFS = link("fstatvfs", JAVA_INT, JAVA_INT, ADDRESS);
  private static final MethodHandle STATX =
      link("statx", JAVA_INT, JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT, ADDRESS);

  private interface Call {
    long invoke(MemorySegment state) throws Throwable;
  }

  /** Linked only when there is an error to describe. */
  private static final class Messages {
    static final MethodHandle STRERROR = link("strerror", ADDRESS, JAVA_INT);
  }

  private Posix() {}

  static int open(Path path, int flags) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment name = arena.allocateFrom(path.toString());
      return (int) call(state -> (int) OPEN.invokeExact(state, name, flags));
    }
  }

  static void close(int file) {
    once(state -> (int) CLOSE.invokeExact(state, file));
  }

  static long fdatasync(int file) {
    return call(state -> (int) FDATASYNC.invokeExact(state, file));
  }

  static long flock(int file, int operation) {
    return call(state -> (int) FLOCK.invokeExact(state, file, operation));
  }

  static long size(int file) {
    return call(state -> (long) LSEEK.invokeExact(state, file, 0L, SEEK_END));
  }

  static long pread(int file, MemorySegment into, long offset) {
    return call(state -> (long) PREAD.invokeExact(state, file, into, into.byteSize(), offset));
  }

  static long pwrite(int file, MemorySegment data, long offset) {
    return call(state -> (long) PWRITE.invokeExact(state, file, data, data.byteSize(), offset));
  }

  static long fallocate(int file, int mode, long offset, long length) {
    return call(state -> (int) FALLOCATE.invokeExact(state, file, mode, offset, length));
  }

  static long ioSetup(int depth, MemorySegment context) {
    return syscall(IO_SETUP, depth, context.address(), 0, 0);
  }

  /** Returns how many of the first requests have started. */
  static long ioSubmit(long context, int count, MemorySegment requestPointers) {
    return syscall(IO_SUBMIT, context, count, requestPointers.address(), 0);
  }

  /** Waits for so many events, but may return fewer. */
  static long ioGetEvents(long context, long count, MemorySegment events) {
    return syscall(IO_GETEVENTS, context, count, count, events.address());
  }

  static long links(int file) {
    return statx(file, status -> status.get(JAVA_INT, STX_NLINK_AT));
  }

  /** The host space that a file takes. */
  static long allocatedBytes(int file) {
    return statx(file, status -> status.get(JAVA_LONG, STX_BLOCKS_AT) * 512);
  }

  /** The space left, for ordinary users, in the file system that holds a file. */
  static long freeBytes(int file) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment status = arena.allocate(STATUS_BYTES, Long.BYTES);
      long result = call(state -> (int) FSTATVFS.invokeExact(state, file, status));
      return result < 0
          ? result
          : status.get(JAVA_LONG, F_FRSIZE_AT) * status.get(JAVA_LONG, F_BAVAIL_AT);
    }
  }

  /** The host's words for a negative result. */
  static String describe(long result) {
    long text =
        once(
            state ->
                ((MemorySegment) Messages.STRERROR.invokeExact(state, (int) -result)).address());
    return MemorySegment.ofAddress(text).reinterpret(1024).getString(0);
  }

  private static long statx(int file, ToLongFunction<MemorySegment> field) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment none = arena.allocateFrom("");
      MemorySegment status = arena.allocate(STATUS_BYTES, Long.BYTES);
      long result =
          call(
              state ->
                  (int)
                      STATX.invokeExact(
                          state, file, none, AT_EMPTY_PATH, STATX_BASIC_STATS, status));
      return result < 0 ? result : field.applyAsLong(status);
    }
  }

  /** For the calls that the C library has no function for. */
  private static long syscall(long number, long first, long second, long third, long fourth) {
    return call(
        state -> (long) SYSCALL.invokeExact(state, number, first, second, third, fourth, 0L));
  }

  private static long call(Call call) {
    long result;
    do {
      result = once(call);
    } while (result == -EINTR);
    return result;
  }

  private static long once(Call call) {
    MemorySegment state = CALL_STATE.get();
    try {
      long result = call.invoke(state);
      return result == -1 ? -state.get(JAVA_INT, ERRNO_AT) : result;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("a system call threw a checked exception", e);
    }
  }

  private static MethodHandle link(String name, MemoryLayout result, MemoryLayout... arguments) {
    return LINKER.downcallHandle(
        LINKER.defaultLookup().findOrThrow(name), FunctionDescriptor.of(result, arguments), ERRNO);
  }
}
