package cairn.lock;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.lock.ByteRange;
import cairn.api.lock.Caching;
import cairn.api.lock.OpenRequest;
import org.jspecify.annotations.Nullable;

/** Holds a file request to the opens of its file. It runs under the volume's monitor. */
final class Arbitration {
  private Arbitration() {}

  /**
   * Decides on one use.
   *
   * @return whether it must wait for a lease
   * @throws FileException to refuse it
   */
  static boolean mustWait(FileLocks file, long owner, AccessArbiter.Use use) {
    if (owner == Caller.GUARDIAN.owner() && use.kind() != AccessArbiter.Kind.REMOVE) {
      // A disk's host can neither wait nor be refused, so readers are only told to stop caching.
      if (use.kind() == AccessArbiter.Kind.WRITE || use.kind() == AccessArbiter.Kind.RESIZE) {
        file.demandAll(null);
      }
      return false;
    }
    Open open = file.opens.get(owner);
    boolean wait = open == null ? withoutOpen(file, owner, use) : through(open, use);
    if (!wait) {
      file.renamed |= use.kind() == AccessArbiter.Kind.RENAME;
      file.unlinked |= use.kind() == AccessArbiter.Kind.REMOVE;
    }
    return wait;
  }

  /** Share modes, and leases that cache writes, were dealt with when the file was opened. */
  private static boolean through(Open open, AccessArbiter.Use use) {
    FileLocks file = open.file;
    return switch (use.kind()) {
      case STAT, SET_ATTRIBUTES, MOVE_TREE -> false;
      case READ -> {
        requireUnlocked(file, open, use);
        yield false;
      }
      case WRITE -> {
        requireUnlocked(file, open, use);
        yield file.demandAll(open);
      }
      case RESIZE -> {
        // Windows lets a size be set across a locked range. NFS must not replace its bytes that
        // way.
        if (open.isPosix()) {
          requireUnlocked(file, open, use);
        }
        // An open that empties its file has had its oplock granted for after that.
        yield open.request.options().contains(OpenRequest.Option.OVERWRITE)
            ? file.demand(open.lease, Caching.ALL.bits(), Caching.WRITE_BIT)
            : file.demandAll(open);
      }
      case REMOVE, RENAME -> file.demandHandles(open.lease);
    };
  }

  /**
   * Treats the use as an open that shares everything, and is closed at once. A caller that has an
   * owner comes from a protocol with opens: it is on its way to one, or copies from one.
   */
  private static boolean withoutOpen(FileLocks file, long owner, AccessArbiter.Use use) {
    return switch (use.kind()) {
      case STAT -> owner == 0 && demandWrites(file);
      case SET_ATTRIBUTES -> file.demandAll(null);
      case MOVE_TREE -> false;
      case READ -> {
        if (owner == 0 && (awaitsSharing(file, OpenRequest.SHARE_READ) || demandWrites(file))) {
          yield true;
        }
        requireUnlocked(file, null, use);
        yield false;
      }
      case WRITE, RESIZE -> {
        if (awaitsSharing(file, OpenRequest.SHARE_WRITE) || file.demandAll(null)) {
          yield true;
        }
        requireUnlocked(file, null, use);
        yield false;
      }
      case REMOVE, RENAME ->
          awaitsSharing(file, OpenRequest.SHARE_DELETE) || file.demandHandles(null);
    };
  }

  private static boolean demandWrites(FileLocks file) {
    return file.demand(null, Caching.WRITE_BIT, Caching.WRITE_BIT);
  }

  /** An open in the way may be one that its client only caches, so that is asked first. */
  private static boolean awaitsSharing(FileLocks file, int needs) {
    if (!ShareModes.bars(file, needs)) {
      return false;
    }
    if (file.demandHandles(null)) {
      return true;
    }
    throw new FileException(FileError.SHARING_VIOLATION);
  }

  private static void requireUnlocked(FileLocks file, @Nullable Open open, AccessArbiter.Use use) {
    boolean writes = use.kind() != AccessArbiter.Kind.READ;
    if (use.lengthBytes() > 0
        && file.ranges.bars(open, new ByteRange(use.offsetBytes(), use.lengthBytes(), writes))) {
      throw new FileException(FileError.LOCKED);
    }
  }
}
