package cairn.lock;

import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.LockException;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenListener;
import cairn.api.lock.OpenRequest;
import cairn.api.node.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of one volume that are open, and the monitor that guards all their state. */
final class VolumeLocks {
  private static final Logger LOG = LoggerFactory.getLogger(VolumeLocks.class);

  /** It may be read without the monitor. */
  final Map<Handle, FileLocks> files = new ConcurrentHashMap<>();

  final Limits limits;

  private final Scheduler scheduler;
  private final List<OpenListener> listeners;
  private final List<Runnable> afterwards = new ArrayList<>();
  private boolean destroyed;

  VolumeLocks(Limits limits, Scheduler scheduler, List<OpenListener> listeners) {
    this.limits = limits;
    this.scheduler = scheduler;
    this.listeners = listeners;
  }

  /** Does some work under the monitor, and then what that has left for {@link #afterwards}. */
  <T extends @Nullable Object> T locked(Supplier<T> work) {
    List<Runnable> due = List.of();
    try {
      synchronized (this) {
        try {
          return work.get();
        } finally {
          if (!afterwards.isEmpty()) {
            due = List.copyOf(afterwards);
            afterwards.clear();
          }
        }
      }
    } finally {
      due.forEach(Runnable::run);
    }
  }

  void change(Runnable work) {
    var _ =
        locked(
            () -> {
              work.run();
              return true;
            });
  }

  void later(Duration delay, Runnable work) {
    scheduler.schedule(delay, () -> change(work));
  }

  /** Puts off what runs other people's code until the monitor has been left. */
  void afterwards(Runnable task) {
    afterwards.add(task);
  }

  void tell(Consumer<OpenListener> news) {
    for (OpenListener listener : listeners) {
      try {
        news.accept(listener);
      } catch (RuntimeException cause) {
        LOG.error("A listener to opens failed", cause);
      }
    }
  }

  /** Finds a file's entry, or makes one. */
  FileLocks file(Handle handle, @Nullable Handle streamOf) {
    FileLocks file = files.get(handle);
    if (file == null) {
      FileLocks base = streamOf == null ? null : file(streamOf, null);
      file = new FileLocks(this, handle, base);
      files.put(handle, file);
      if (base != null) {
        base.streams.add(file);
      }
    }
    return file;
  }

  @Nullable Open find(OpenId id) {
    FileLocks file = files.get(id.file());
    return file == null ? null : file.opens.get(id.owner());
  }

  Open require(OpenId id) {
    Open open = find(id);
    if (open == null) {
      throw new LockException(LockException.Reason.CLOSED);
    }
    return open;
  }

  /** Closes an open. The future completes when the deletions that this sets off are over. */
  CompletableFuture<Void> close(Open open, Reply.@Nullable Step name, FileService service) {
    boolean deletes = open.request.options().contains(OpenRequest.Option.DELETE_ON_CLOSE);
    return end(open, deletes ? Deletion.by(open, name) : null, service);
  }

  /** Like {@link #close}, with the deletion that the open leaves behind, if any. */
  CompletableFuture<Void> end(Open open, @Nullable Deletion deletion, FileService service) {
    FileLocks file = open.file;
    file.remove(open);
    if (deletion != null) {
      file.mark(deletion);
    }
    CompletableFuture<Void> done = deleteIfDue(file, service);
    if (file.base != null) {
      done = CompletableFuture.allOf(done, deleteIfDue(file.base, service));
    }
    file.wake();
    return done;
  }

  /** Asks for the handles cached beneath a directory. Null if there is none to wait for. */
  @Nullable CompletableFuture<?> demandHandlesBeneath(Handle directory) {
    CompletableFuture<?> turn = null;
    for (FileLocks file : files.values()) {
      if (!file.leases.isEmpty()
          && file.opens.values().stream().anyMatch(open -> open.path.contains(directory))
          && file.demandHandles(null)) {
        turn = file.nextChange();
      }
    }
    return turn;
  }

  boolean isDestroyed() {
    return destroyed;
  }

  /** Ends every open and waiting request, and deletes nothing. */
  void destroy() {
    destroyed = true;
    List<FileLocks> all = List.copyOf(files.values());
    all.forEach(file -> List.copyOf(file.opens.values()).forEach(file::remove));
    all.forEach(FileLocks::wake);
    files.clear();
  }

  private CompletableFuture<Void> deleteIfDue(FileLocks file, FileService service) {
    Deletion deletion = file.deletion;
    if (deletion == null
        || deletion.started
        || file.withStreams().anyMatch(one -> !one.opens.isEmpty())) {
      return CompletableFuture.completedFuture(null);
    }
    deletion.started = true;
    var done = new CompletableFuture<Void>();
    Runnable unmark =
        () -> {
          file.deletion = null;
          file.wake();
          afterwards(() -> done.complete(null));
        };
    afterwards(
        () -> {
          var _ = deletion.run(service, file).thenRun(() -> change(unmark));
        });
    return done;
  }
}
