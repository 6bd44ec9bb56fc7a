package cairn.smb.open;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileService;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All the opens of the server. The lock service limits their number, and this the memory for their
 * paths. Any thread may call it.
 */
public final class Opens {
  private static final long MAX_PATH_BYTES = 64 << 20;

  /** A path of up to about this size is admitted even when longer ones have used up the memory. */
  private static final long SHORT_PATH_BYTES = 512;

  private final FileService files;
  private final LockService locks;
  private final Map<FileId, Open> all = new ConcurrentHashMap<>();

  /** From a random start, so that an id from before a restart names nothing. */
  private final AtomicLong lastId = new AtomicLong(new SecureRandom().nextLong() >>> 2);

  private long pathBytes;

  /** The opens of one tree. */
  private static final class Members {
    final Set<Open> opens = new HashSet<>();
  }

  public Opens(FileService files, LockService locks) {
    this.files = files;
    this.locks = locks;
  }

  public LockService locks() {
    return locks;
  }

  /** For requests of a session's user, with no open. */
  public FileClient client(SmbRequest request) {
    return new FileClient(files, request.caller(), request.connection()).onlooker();
  }

  /** For requests of an open. */
  public FileClient client(SmbRequest request, Open open) {
    return new FileClient(files, open.caller(), request.connection());
  }

  /**
   * The open whose FileId is at an index of a request's body.
   *
   * @throws SmbException FILE_CLOSED unless the request's tree has it
   */
  public Open find(SmbRequest request, int bodyIndex) {
    return find(request, request.fileId(bodyIndex));
  }

  public Open find(SmbRequest request, FileId id) {
    Open open = all.get(id);
    if (open == null || !request.tree().equals(open.tree())) {
      throw new SmbException(NtStatus.FILE_CLOSED);
    }
    request.opened(id);
    return open;
  }

  /** An open of any tree or of none. */
  public @Nullable Open get(FileId id) {
    return all.get(id);
  }

  /** The opens that pass a test. This looks at every one. */
  public List<Open> matching(Predicate<Open> test) {
    return all.values().stream().filter(test).toList();
  }

  /** Enters a new open. If its tree has ended meanwhile, it is closed and the call is refused. */
  public Open add(SmbTree tree, OpenId lock, OpenRequest asked, Place place) {
    long number = lastId.incrementAndGet();
    var open = new Open(new FileId(number, number), lock, asked, tree.root(), place);
    put(open);
    if (!attach(open, tree)) {
      abandon(open);
      throw new SmbException(NtStatus.NETWORK_NAME_DELETED);
    }
    return open;
  }

  /** Refuses to open a file at a place, or to rename one to it, if its path is too much to keep. */
  public synchronized void requireRoom(Place place) {
    long bytes = place.heapBytes();
    require(
        bytes <= SHORT_PATH_BYTES || pathBytes + bytes <= MAX_PATH_BYTES,
        NtStatus.INSUFFICIENT_RESOURCES);
  }

  /** Notes where an open's file is now. */
  public synchronized void move(Open open, Place place) {
    if (all.containsKey(open.id())) {
      pathBytes += place.heapBytes() - open.place().heapBytes();
    }
    open.setPlace(place);
  }

  /** Gives a detached open to a tree, unless it is not detached or the tree has ended. */
  public synchronized boolean attach(Open open, SmbTree tree) {
    if (open.tree() != null || !all.containsKey(open.id()) || !tree.isConnected()) {
      return false;
    }
    members(tree).add(open);
    open.setTree(tree);
    return true;
  }

  /** Takes an open from its tree. No request finds it, and it stays until it is closed. */
  public synchronized void detach(Open open) {
    SmbTree tree = open.tree();
    if (tree != null) {
      members(tree).remove(open);
      open.setTree(null);
    }
  }

  /**
   * Closes an open, unless that has begun. The future completes on any thread. It fails if the
   * open's writes cannot be made durable, but the open is closed even so.
   */
  public CompletableFuture<?> close(Open open) {
    return close(open, Futures::done);
  }

  /** Like {@link #close(Open)}, with a last look at the file before it may be deleted. */
  public CompletableFuture<?> close(Open open, Supplier<CompletableFuture<?>> lastLook) {
    if (!remove(open)) {
      return Futures.done();
    }
    open.markClosed();
    CompletableFuture<?> finished =
        open.writes().finish(new FileClient(files, open.caller(), Runnable::run));
    return Futures.andFinally(
        finished.thenCompose(_ -> lastLook.get()),
        () -> locks.close(open.lock(), open.place().entry()));
  }

  /** Closes an open whose CREATE has failed, with no delete-on-close, and fails as that did. */
  public <T> CompletableFuture<T> abandon(Open open, Throwable failure) {
    return Futures.andFinally(CompletableFuture.<T>failedFuture(failure), () -> abandon(open));
  }

  private CompletableFuture<Void> abandon(Open open) {
    if (!remove(open)) {
      return Futures.done();
    }
    open.markClosed();
    return locks.abandon(open.lock());
  }

  /** Closes the opens of a tree that has ended, but for those to keep, which are detached. */
  public Lifecycle lifecycle(BiPredicate<Open, Lifecycle.Ending> keeps) {
    return (tree, why) -> {
      List<CompletableFuture<?>> closing = new ArrayList<>();
      for (Open open : detachAll(tree)) {
        if (!keeps.test(open, why)) {
          closing.add(close(open).exceptionally(_ -> null));
        }
      }
      return CompletableFuture.allOf(closing.toArray(CompletableFuture<?>[]::new));
    };
  }

  private synchronized List<Open> detachAll(SmbTree tree) {
    List<Open> opens = List.copyOf(members(tree));
    opens.forEach(this::detach);
    return opens;
  }

  private synchronized boolean remove(Open open) {
    detach(open);
    boolean removed = all.remove(open.id(), open);
    pathBytes -= removed ? open.place().heapBytes() : 0;
    return removed;
  }

  private synchronized void put(Open open) {
    all.put(open.id(), open);
    pathBytes += open.place().heapBytes();
  }

  private static Set<Open> members(SmbTree tree) {
    return tree.attachments().get(Members.class, Members::new).opens;
  }
}
