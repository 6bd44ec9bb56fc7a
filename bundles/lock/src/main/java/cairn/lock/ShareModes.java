package cairn.lock;

import cairn.api.fs.AccessMask;
import cairn.api.lock.OpenRequest;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which opens can stand side by side: MS-FSA 2.1.5.1.2. */
final class ShareModes {
  private static final int READS = AccessMask.READ_DATA | AccessMask.EXECUTE;
  private static final int WRITES = AccessMask.WRITE_DATA | AccessMask.APPEND_DATA;

  private ShareModes() {}

  /** What others must share for an open to have this access. */
  static int needs(int access) {
    return ((access & READS) == 0 ? 0 : OpenRequest.SHARE_READ)
        | ((access & WRITES) == 0 ? 0 : OpenRequest.SHARE_WRITE)
        | ((access & AccessMask.DELETE) == 0 ? 0 : OpenRequest.SHARE_DELETE);
  }

  /** What an open keeps from others. One that needs nothing shared can deny nothing. */
  static int denies(OpenRequest request) {
    return needs(request.access()) == 0 ? 0 : ~request.sharing() & OpenRequest.SHARE_ALL;
  }

  /**
   * Whether a newcomer clashes with the opens of a file. Deleting a file deletes its streams, so
   * that one right is also weighed between the two.
   *
   * @param replaced null, or the open whose place it takes
   */
  static boolean clash(FileLocks file, int needs, int denies, @Nullable Open replaced) {
    if (clashOn(file, needs, denies, replaced)) {
      return true;
    }
    if (file.base != null) {
      return clashOn(file.base, 0, denies & OpenRequest.SHARE_DELETE, null);
    }
    return file.streams.stream()
        .anyMatch(stream -> clashOn(stream, needs & OpenRequest.SHARE_DELETE, 0, null));
  }

  /** Whether a caller without an open is kept out. It may be the one that a POSIX open is for. */
  static boolean bars(FileLocks file, int needs) {
    return (needs == OpenRequest.SHARE_DELETE ? file.withStreams() : Stream.of(file))
        .flatMap(one -> one.opens.values().stream())
        .anyMatch(open -> !open.isPosix() && (needs & denies(open.request)) != 0);
  }

  private static boolean clashOn(FileLocks file, int needs, int denies, @Nullable Open replaced) {
    if (needs == 0 && denies == 0) {
      return false;
    }
    for (Open open : file.opens.values()) {
      if (!open.equals(replaced)
          && ((needs & denies(open.request)) | (denies & needs(open.request.access()))) != 0) {
        return true;
      }
    }
    return false;
  }
}
