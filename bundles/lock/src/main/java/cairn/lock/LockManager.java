package cairn.lock;

import cairn.api.coherence.AccessArbiter;
import cairn.api.coherence.VolumeState;
import cairn.api.fs.Caller;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.ByteRange;
import cairn.api.lock.Caching;
import cairn.api.lock.HeldRange;
import cairn.api.lock.LeaseState;
import cairn.api.lock.LockException;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenListener;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.Opened;
import cairn.api.node.Scheduler;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Leads each request to the locks of its volume. Any thread may call it. */
@Component(
    immediate = true,
    service = {LockService.class, AccessArbiter.class, VolumeState.class, LockManager.class})
public final class LockManager implements LockService, AccessArbiter, VolumeState {
  private final Map<Long, VolumeLocks> volumes = new ConcurrentHashMap<>();
  private final List<OpenListener> listeners = new CopyOnWriteArrayList<>();
  private final AtomicInteger graces = new AtomicInteger();
  private final Limits limits = new Limits();
  private final FileService files;
  private final Scheduler scheduler;
  private final AtomicLong owners;

  @Activate
  public LockManager(@Reference FileService files, @Reference Scheduler scheduler) {
    this.files = files;
    this.scheduler = scheduler;
    // So that an id from before a restart, or from another node, names no open here.
    owners = new AtomicLong(scheduler.now().toEpochMilli() << 20);
  }

  @Override
  public CompletableFuture<Opened> open(OpenRequest request) {
    VolumeLocks volume = volume(request.file().volumeId());
    return answer(
        volume,
        () -> {
          FileLocks file = volume.file(request.file(), request.streamOf());
          try {
            var admission = new Admission(file, request, owners.incrementAndGet());
            return Waiter.start(file, request.holder().client(), admission);
          } finally {
            file.dropIfIdle();
          }
        });
  }

  @Override
  public CompletableFuture<Void> reopen(OpenId id, int access, int sharing) {
    return until(id, open -> Admission.amend(open, access, sharing));
  }

  @Override
  public CompletableFuture<Void> close(OpenId id, Reply.@Nullable Step name) {
    return look(
        id,
        open -> open.file.volume.close(open, name, files),
        CompletableFuture.completedFuture(null));
  }

  @Override
  public CompletableFuture<Void> abandon(OpenId id) {
    return look(
        id,
        open -> open.file.volume.end(open, null, files),
        CompletableFuture.completedFuture(null));
  }

  @Override
  public CompletableFuture<Void> setDeletePending(OpenId id, Reply.@Nullable Step name) {
    return until(
        id,
        open -> {
          if (name == null) {
            open.file.deletion = null;
          } else if (open.file.demandHandles(open.lease)) {
            return false;
          } else {
            open.file.mark(Deletion.by(open, name));
          }
          return true;
        });
  }

  @Override
  public boolean isDeletePending(Handle handle) {
    FileLocks file = find(handle);
    return file != null && file.volume.locked(file::isDeletePending);
  }

  @Override
  public boolean hasLostName(Handle handle) {
    FileLocks file = find(handle);
    return file != null && file.volume.locked(() -> file.unlinked);
  }

  @Override
  public boolean isOpen(OpenId id) {
    return look(id, _ -> true, false);
  }

  @Override
  public void setPath(OpenId id, List<Handle> directories) {
    var _ = look(id, open -> open.path = List.copyOf(directories), directories);
  }

  @Override
  public CompletableFuture<Boolean> isInUse(Handle handle, long askingOwner) {
    VolumeLocks volume = volume(handle.volumeId());
    return answer(
        volume,
        () -> {
          FileLocks file = volume.files.get(handle);
          return file == null
              ? CompletableFuture.completedFuture(false)
              : Waiter.start(file, "", _ -> usedByOthers(file, askingOwner));
        });
  }

  @Override
  public CompletableFuture<Void> lock(OpenId id, List<ByteRange> ranges, boolean wait) {
    boolean crowded =
        wait && look(id, open -> open.file.waiters.size() >= Ranges.MAX_WAITERS, false);
    return until(
        id,
        open -> {
          ranges.forEach(range -> requireValid(open, range));
          if ((!open.isPosix() && graces.get() > 0) || awaitsCachedRanges(open)) {
            return false;
          }
          boolean granted = open.file.ranges.lock(open, ranges);
          if (granted) {
            var _ = open.file.demandAll(open);
            if (open.isPosix()) {
              // It may have turned an exclusive range into a shared one.
              open.file.volume.afterwards(() -> open.file.volume.change(open.file::wake));
            }
          } else if (!wait) {
            throw new LockException(LockException.Reason.CONFLICT);
          } else if (crowded) {
            throw new LockException(LockException.Reason.LIMIT);
          }
          return granted;
        });
  }

  @Override
  public CompletableFuture<Void> unlock(OpenId id, long offsetBytes, long lengthBytes) {
    return until(
        id,
        open -> {
          requireValid(open, new ByteRange(offsetBytes, lengthBytes, false));
          open.file.ranges.unlock(open, offsetBytes, lengthBytes);
          open.file.wake();
          return true;
        });
  }

  @Override
  public CompletableFuture<List<HeldRange>> test(OpenId id, ByteRange range) {
    return attempt(
        id,
        open -> {
          requireValid(open, range);
          if (awaitsCachedRanges(open)) {
            return null;
          }
          Ranges.Held held = open.file.ranges.obstacle(open, range);
          return CompletableFuture.completedFuture(
              held == null ? List.of() : List.of(new HeldRange(held.open().id, held.range())));
        });
  }

  @Override
  public boolean isInGrace() {
    return graces.get() > 0;
  }

  @Override
  public void beginGrace(CompletableFuture<?> end) {
    graces.incrementAndGet();
    var _ =
        end.whenComplete(
            (_, _) -> {
              graces.decrementAndGet();
              for (VolumeLocks volume : volumes.values()) {
                volume.change(() -> List.copyOf(volume.files.values()).forEach(FileLocks::wake));
              }
            });
  }

  @Override
  public List<ByteRange> ranges(OpenId id) {
    return look(id, open -> open.file.ranges.of(open), List.of());
  }

  @Override
  public LeaseState lease(OpenId id) {
    return look(id, Open::leaseState, LeaseState.NONE);
  }

  @Override
  public CompletableFuture<Void> acknowledge(OpenId id, Caching kept) {
    return until(
        id,
        open -> {
          if (open.lease == null) {
            throw new LockException(LockException.Reason.NOT_BREAKING);
          }
          open.lease.acknowledge(kept);
          open.file.wake();
          return true;
        });
  }

  @Override
  public void addListener(OpenListener listener) {
    listeners.add(listener);
  }

  @Override
  public void removeListener(OpenListener listener) {
    listeners.remove(listener);
  }

  @Override
  public boolean concerns(long volumeId) {
    VolumeLocks volume = volumes.get(volumeId);
    return volume != null && !volume.files.isEmpty();
  }

  @Override
  public @Nullable CompletableFuture<?> check(Caller caller, List<Use> uses) {
    for (Use use : uses) {
      if (use.kind() == Kind.MOVE_TREE && caller.owner() == 0) {
        VolumeLocks volume = volume(use.file().volumeId());
        synchronized (volume) {
          CompletableFuture<?> turn = volume.demandHandlesBeneath(use.file());
          if (turn != null) {
            return turn;
          }
        }
      }
      FileLocks known = find(use.file());
      if (known == null) {
        continue;
      }
      synchronized (known.volume) {
        FileLocks file = known.volume.files.get(use.file());
        if (file != null && Arbitration.mustWait(file, caller.owner(), use)) {
          return file.nextChange();
        }
      }
    }
    return null;
  }

  @Override
  public void replaced(long volumeId) {
    VolumeLocks volume = volumes.get(volumeId);
    if (volume != null) {
      volume.change(() -> volume.files.values().forEach(file -> file.demandAll(null)));
    }
  }

  @Override
  public void destroyed(long volumeId) {
    VolumeLocks volume = volumes.remove(volumeId);
    if (volume != null) {
      scheduler.execute(() -> volume.change(volume::destroy));
    }
  }

  @Override
  public String name() {
    return "lock";
  }

  @Override
  public void save(long volumeId, DataOutput out) throws IOException {
    VolumeLocks volume = volume(volumeId);
    synchronized (volume) {
      SavedLocks.write(volume, out);
    }
  }

  @Override
  public void load(long volumeId, DataInput in) throws IOException {
    var volume = new VolumeLocks(limits, scheduler, listeners);
    synchronized (volume) {
      try {
        SavedLocks.read(volume, volumeId, in);
      } catch (IOException | RuntimeException cause) {
        volume.destroy();
        throw new IOException("the saved locks cannot be taken on: " + cause.getMessage(), cause);
      }
    }
    volumes.put(volumeId, volume);
  }

  /** Ends every wait, so that no request of the file system or a server is left hanging. */
  @Deactivate
  void stop() {
    volumes.values().forEach(volume -> volume.change(volume::destroy));
  }

  /** Describes each open of a volume. */
  <T> List<T> describe(long volumeId, Function<Open, T> description) {
    VolumeLocks volume = volume(volumeId);
    return volume.locked(
        () ->
            volume.files.values().stream()
                .flatMap(file -> file.opens.values().stream())
                .map(description)
                .toList());
  }

  private static @Nullable CompletableFuture<Boolean> usedByOthers(
      FileLocks file, long askingOwner) {
    Open own = file.opens.get(askingOwner);
    if (file.demandHandles(own == null ? null : own.lease)) {
      return null;
    }
    return CompletableFuture.completedFuture(
        file.withStreams()
            .anyMatch(one -> one.opens.keySet().stream().anyMatch(owner -> owner != askingOwner)));
  }

  /** A client that may cache writes keeps its ranges to itself until it is asked. */
  private static boolean awaitsCachedRanges(Open open) {
    return open.file.demand(open.lease, Caching.WRITE_BIT, Caching.WRITE_BIT);
  }

  private static void requireValid(Open open, ByteRange range) {
    if (!range.isValid()
        || (open.isPosix() && (range.lengthBytes() == 0 || range.lastByte() == -1))) {
      throw new LockException(LockException.Reason.INVALID_RANGE);
    }
  }

  private VolumeLocks volume(long volumeId) {
    return volumes.computeIfAbsent(volumeId, _ -> new VolumeLocks(limits, scheduler, listeners));
  }

  private @Nullable FileLocks find(Handle handle) {
    VolumeLocks volume = volumes.get(handle.volumeId());
    return volume == null ? null : volume.files.get(handle);
  }

  private <T> T look(OpenId id, Function<Open, T> work, T ifClosed) {
    FileLocks file = find(id.file());
    if (file == null) {
      return ifClosed;
    }
    return file.volume.locked(
        () -> {
          Open open = file.volume.find(id);
          return open == null ? ifClosed : work.apply(open);
        });
  }

  /** Tries a step on an open until it returns true. */
  private CompletableFuture<Void> until(OpenId id, Predicate<Open> step) {
    return attempt(id, open -> step.test(open) ? CompletableFuture.completedFuture(null) : null);
  }

  private <T> CompletableFuture<T> attempt(
      OpenId id, Function<Open, @Nullable CompletableFuture<T>> step) {
    VolumeLocks volume = volume(id.file().volumeId());
    return answer(
        volume,
        () -> {
          Open open = volume.require(id);
          return Waiter.start(open.file, open.client(), _ -> step.apply(volume.require(id)));
        });
  }

  private static <T> CompletableFuture<T> answer(
      VolumeLocks volume, Supplier<CompletableFuture<T>> work) {
    try {
      return volume.locked(work);
    } catch (LockException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }
}
