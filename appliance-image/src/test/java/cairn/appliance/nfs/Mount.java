package cairn.appliance.nfs;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** An export, mounted by libnfs with no cache and no reconnection. For one thread at a time. */
public final class Mount implements AutoCloseable {
  public static final int O_RDWR = 02;
  static final int O_EXCL = 0200;
  static final int O_TRUNC = 01000;
  static final int O_SYNC = 04010000;

  private static final int TIMEOUT_MILLIS = 120_000;

  /** From {@code struct nfs_stat_64}. */
  record Stat(
      long inode,
      long mode,
      long links,
      long uid,
      long gid,
      long device,
      long sizeBytes,
      long modifiedSeconds) {}

  private final long context = LibNfs.call("nfs_init_context");

  private boolean expectsKill;
  private boolean abandoned;

  /** Mounts a path as root. */
  public Mount(Filer filer, String path) {
    this(filer, path, 0);
  }

  /** Mounts a path as a user whose group has the same number. */
  Mount(Filer filer, String path, int uid) {
    int port = filer.port(2049);
    String url =
        "nfs://127.0.0.1%s?nfsport=%d&mountport=%d&uid=%d&gid=%d&dircache=0&autoreconnect=0"
            .formatted(path, port, port, uid, uid);
    LibNfs.call("nfs_destroy_url", LibNfs.call("nfs_parse_url_dir", context, url));
    LibNfs.call("nfs_set_timeout", context, TIMEOUT_MILLIS);
    try {
      call("mount", "127.0.0.1", path);
    } catch (NfsException refused) {
      close();
      throw refused;
    }
  }

  /**
   * Has the next failure end all use of the library's context. When libnfs loses its connection it
   * keeps pointers into the stack of the call that failed, and closing would write through them.
   */
  void expectKill() {
    expectsKill = true;
  }

  /** Calls {@code nfs_FUNCTION} on this mount, and throws if it fails. */
  public int call(String function, Object... arguments) {
    Object[] all = Stream.concat(Stream.of(context), Stream.of(arguments)).toArray();
    int result = (int) LibNfs.call("nfs_" + function, all);
    if (result < 0) {
      abandoned = expectsKill;
      throw new NfsException(-result, LibNfs.string(LibNfs.call("nfs_get_error", context)));
    }
    return result;
  }

  /** Calls a function whose last argument is a structure of words for it to fill. */
  long[] query(String function, Object... arguments) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment out = arena.allocate(JAVA_LONG, 32);
      call(function, Stream.concat(Stream.of(arguments), Stream.of(out)).toArray());
      return out.toArray(JAVA_LONG);
    }
  }

  OpenFile create(String path, int flags, int mode) {
    return new OpenFile(query("create", path, O_RDWR | flags, mode)[0]);
  }

  public OpenFile open(String path, int flags) {
    return new OpenFile(query("open", path, flags)[0]);
  }

  /** Writes a whole file and commits it. */
  public void put(String path, byte[] bytes) {
    try (OpenFile file = create(path, O_TRUNC, 0644)) {
      file.write(0, bytes);
      file.commit();
    }
  }

  /** Writes into a file without asking for leave first, so that it is WRITE that is refused. */
  public void overwrite(String path, byte[] bytes) {
    try (OpenFile file = open(path, 0)) {
      file.write(0, bytes);
    }
  }

  public byte[] get(String path) {
    try (OpenFile file = open(path, 0)) {
      return file.read(0, (int) query("fstat64", file.handle)[7]);
    }
  }

  Stat stat(String path) {
    long[] words = query("lstat64", path);
    return new Stat(
        words[1], words[2], words[3], words[4], words[5], words[6], words[7], words[11]);
  }

  /** The names in a directory, but for the two dots. */
  public List<String> list(String path) {
    long directory = query("opendir", path)[0];
    List<String> names = new ArrayList<>();
    for (long entry; (entry = LibNfs.call("nfs_readdir", context, directory)) != 0; ) {
      names.add(LibNfs.string(LibNfs.word(entry, 1)));
    }
    LibNfs.call("nfs_closedir", context, directory);
    assertThat(names.remove(".") && names.remove("..")).as("both dots are listed").isTrue();
    return names;
  }

  @Override
  public void close() {
    if (!abandoned) {
      LibNfs.call("nfs_destroy_context", context);
    }
  }

  /** A file's handle. Its writes are unstable unless it was opened with {@code O_SYNC}. */
  public final class OpenFile implements AutoCloseable {
    private final long handle;

    private OpenFile(long handle) {
      this.handle = handle;
    }

    public void write(long offsetBytes, byte[] bytes) {
      if (bytes.length == 0) {
        return;
      }
      try (Arena arena = Arena.ofConfined()) {
        MemorySegment data = arena.allocateFrom(JAVA_BYTE, bytes);
        assertThat(call("pwrite", handle, offsetBytes, bytes.length, data)).isEqualTo(bytes.length);
      }
    }

    public byte[] read(long offsetBytes, int lengthBytes) {
      if (lengthBytes == 0) {
        return new byte[0];
      }
      try (Arena arena = Arena.ofConfined()) {
        MemorySegment data = arena.allocate(lengthBytes);
        int readBytes = call("pread", handle, offsetBytes, lengthBytes, data);
        return data.asSlice(0, readBytes).toArray(JAVA_BYTE);
      }
    }

    public void commit() {
      call("fsync", handle);
    }

    @Override
    public void close() {
      if (!abandoned) {
        call("close", handle);
      }
    }
  }
}
