package cairn.http.dav;

import static jakarta.servlet.http.HttpServletResponse.SC_CONFLICT;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_PRECONDITION_FAILED;
import static jakarta.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;
import static java.util.Objects.requireNonNull;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileError;
import cairn.api.fs.Handle;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockException;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The write locks (RFC 4918 sections 6 and 7). Any thread may call it.
 *
 * <p>A locked file has one open in the lock service, however many share the lock. That keeps the
 * other protocols from writing, renaming or removing it, and HTTP clients are let through by their
 * tokens. What is beneath a locked directory is guarded only against HTTP clients.
 */
public final class DavLocks {
  private static final int MAX_LOCKS = 8192;
  private static final int MAX_PER_USER = 2048;

  /** The locks on one file. */
  private record Locked(OpenId open, List<DavLock> locks) {}

  /** The tokens that a request has submitted, and its user. */
  public record Keys(Set<String> tokens, int uid) {
    boolean fit(DavLock lock) {
      return lock.uid() == uid && tokens.contains(lock.token());
    }
  }

  private final Map<Handle, Locked> byFile = new HashMap<>();
  private final LockService service;
  private boolean stopped;

  public DavLocks(LockService service) {
    this.service = service;
  }

  /** Those on a resource, and the deep ones above it. */
  public synchronized List<DavLock> covering(Resource resource) {
    return covering(resource.exists() ? resource.handle() : null, resource.above());
  }

  /** Those that guard its name. */
  public synchronized List<DavLock> onDirectoryOf(Resource resource) {
    List<Handle> above = resource.above();
    return above.isEmpty()
        ? List.of()
        : covering(above.getLast(), above.subList(0, above.size() - 1));
  }

  /**
   * Refuses a change to a resource's contents or properties. Returns the open to make it by, or 0.
   */
  public synchronized long requireContents(Resource resource, Keys keys) {
    require(covering(resource), keys);
    return resource.exists() && byFile.get(resource.handle()) instanceof Locked locked
        ? locked.open.owner()
        : 0;
  }

  /** Refuses to give a resource its name, or to take that from it and so from all beneath it. */
  public synchronized void requireName(Resource resource, Keys keys) {
    require(onDirectoryOf(resource), keys);
    require(covering(resource), keys);
    beneath(resource)
        .forEach(
            locked -> require(covering(locked.open.file(), locked.locks.getFirst().above()), keys));
  }

  /** Locks a resource that exists. It may wait for another client to give up a lease. */
  public DavLock lock(Resource resource, OpenRequest.Holder holder, DavLock.Wish wish) {
    DavLock lock = DavLock.of(resource, holder.credentials().uid(), wish);
    if (add(resource, lock, null)) {
      return lock;
    }
    var request =
        new OpenRequest(
            lock.file(),
            null,
            holder,
            AccessMask.WRITE_DATA,
            OpenRequest.SHARE_READ,
            resource.isDirectory() ? Set.of(OpenRequest.Option.DIRECTORY) : Set.of(),
            LeaseRequest.NONE);
    OpenId open = await(service.open(request)).id();
    try {
      add(resource, lock, open);
      return lock;
    } catch (Refusal refusal) {
      var _ = service.abandon(open);
      throw refusal;
    }
  }

  public synchronized DavLock refresh(Resource resource, Keys keys, Duration life) {
    DavLock old =
        covering(resource).stream()
            .filter(keys::fit)
            .findFirst()
            .orElseThrow(
                () ->
                    Refusal.violating(
                        SC_PRECONDITION_FAILED, "<D:lock-token-matches-request-uri/>"));
    DavLock lock = old.lasting(life);
    Collections.replaceAll(requireNonNull(byFile.get(old.file())).locks, old, lock);
    return lock;
  }

  /** Root may end anybody's lock. */
  public synchronized void unlock(Resource resource, String token, int uid) {
    DavLock lock =
        covering(resource).stream()
            .filter(each -> each.token().equals(token))
            .findFirst()
            .orElseThrow(
                () -> Refusal.violating(SC_CONFLICT, "<D:lock-token-matches-request-uri/>"));
    if (uid != 0 && uid != lock.uid()) {
      throw new Refusal(SC_FORBIDDEN, "the lock is another user's");
    }
    removeIf(lock.file(), lock::equals);
  }

  /**
   * Takes the names of some resources away, if a request has their tokens. Their locks stand aside
   * meanwhile, and end if it succeeds.
   */
  public void vacate(List<Resource> resources, Keys keys, Runnable work) {
    List<OpenId> opens = new ArrayList<>();
    synchronized (this) {
      for (Resource resource : resources) {
        requireName(resource, keys);
        beneath(resource).forEach(locked -> opens.add(locked.open));
        if (resource.exists() && byFile.get(resource.handle()) instanceof Locked locked) {
          opens.add(locked.open);
        }
      }
    }
    opens.forEach(
        open -> service.reopen(open, 0, OpenRequest.SHARE_ALL).exceptionally(_ -> null).join());
    try {
      work.run();
    } catch (RuntimeException failure) {
      for (OpenId open : opens) {
        if (service
            .reopen(open, AccessMask.WRITE_DATA, OpenRequest.SHARE_READ)
            .handle((_, lost) -> lost != null)
            .join()) {
          removeIf(open.file(), _ -> true);
        }
      }
      throw failure;
    }
    opens.forEach(open -> removeIf(open.file(), _ -> true));
  }

  /** Ends the locks whose time is up. */
  public synchronized void expire() {
    List.copyOf(byFile.keySet()).forEach(file -> removeIf(file, DavLock::isOver));
  }

  public synchronized void stop() {
    stopped = true;
    List.copyOf(byFile.keySet()).forEach(file -> removeIf(file, _ -> true));
  }

  /** Returns false if nothing is in the way, but the file needs an open first. */
  private synchronized boolean add(Resource resource, DavLock lock, @Nullable OpenId open) {
    if (stopped) {
      throw Refusal.of(FileError.TRY_AGAIN);
    }
    List<DavLock> others = new ArrayList<>(covering(resource));
    if (lock.deep()) {
      beneath(resource).forEach(locked -> others.addAll(locked.locks));
    }
    if (others.stream().anyMatch(other -> other.exclusive() || lock.exclusive())) {
      throw Refusal.violating(Refusal.LOCKED, "<D:no-conflicting-lock/>");
    }
    List<DavLock> all = byFile.values().stream().flatMap(locked -> locked.locks.stream()).toList();
    if (all.size() >= MAX_LOCKS
        || all.stream().filter(other -> other.uid() == lock.uid()).count() >= MAX_PER_USER) {
      throw new Refusal(
          SC_SERVICE_UNAVAILABLE, "the user, or the filer, has as many locks as it may");
    }
    if (open != null) {
      byFile.put(lock.file(), new Locked(open, new ArrayList<>()));
    }
    return byFile.get(lock.file()) instanceof Locked locked && locked.locks.add(lock);
  }

  private List<DavLock> covering(@Nullable Handle file, List<Handle> above) {
    List<DavLock> found = new ArrayList<>();
    if (!byFile.isEmpty()) {
      above.forEach(directory -> on(directory).stream().filter(DavLock::deep).forEach(found::add));
      found.addAll(file == null ? List.of() : on(file));
    }
    return found;
  }

  private List<DavLock> on(Handle file) {
    return byFile.get(file) instanceof Locked locked ? locked.locks : List.of();
  }

  private List<Locked> beneath(Resource resource) {
    return resource.isDirectory()
        ? byFile.values().stream()
            .filter(locked -> locked.locks.getFirst().above().contains(resource.handle()))
            .toList()
        : List.of();
  }

  /**
   * The locks that cover one resource are one exclusive one, or shared ones of which any will do.
   */
  private static void require(List<DavLock> locks, Keys keys) {
    if (!locks.isEmpty() && locks.stream().noneMatch(keys::fit)) {
      throw Refusal.violating(
          Refusal.LOCKED,
          "<D:lock-token-submitted><D:href>"
              + locks.getFirst().href()
              + "</D:href></D:lock-token-submitted>");
    }
  }

  private synchronized void removeIf(Handle file, Predicate<DavLock> ends) {
    Locked locked = byFile.get(file);
    if (locked != null && locked.locks.removeIf(ends) && locked.locks.isEmpty()) {
      byFile.remove(file);
      var _ = service.close(locked.open, null);
    }
  }

  private static <T> T await(CompletableFuture<T> work) {
    try {
      return work.join();
    } catch (CompletionException failed) {
      boolean full =
          failed.getCause() instanceof LockException refusal
              && refusal.reason() == LockException.Reason.LIMIT;
      throw Refusal.of(full ? FileError.TRY_AGAIN : FileError.SHARING_VIOLATION);
    }
  }
}
