package cairn.watch;

import cairn.api.coherence.Ancestry;
import cairn.api.coherence.Change;
import cairn.api.coherence.ChangeObserver;
import cairn.api.coherence.VolumeState;
import cairn.api.fs.Handle;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenListener;
import cairn.api.node.Scheduler;
import cairn.api.watch.Interest;
import cairn.api.watch.Report;
import cairn.api.watch.WatchService;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Leads requests and changes to the watches of their volume. Any thread may call it. */
@Component(
    immediate = true,
    service = {WatchService.class, ChangeObserver.class, VolumeState.class, WatchManager.class})
public final class WatchManager implements WatchService, ChangeObserver, VolumeState {
  private final Map<Long, VolumeWatches> volumes = new ConcurrentHashMap<>();
  private final Budget budget = new Budget();
  private final OpenListener opens = new Opens();
  private final LockService locks;
  private final Scheduler scheduler;

  @Activate
  public WatchManager(@Reference LockService locks, @Reference Scheduler scheduler) {
    this.locks = locks;
    this.scheduler = scheduler;
    locks.addListener(opens);
  }

  @Override
  public CompletableFuture<Report> next(OpenId directory, Interest interest, int bufferBytes) {
    VolumeWatches volume = volume(directory.file().volumeId());
    CompletableFuture<Report> report;
    synchronized (volume) {
      if (!volume.admits(directory, interest.user())) {
        return CompletableFuture.completedFuture(Report.Signal.LIMIT);
      }
      report = volume.watch(directory, interest, bufferBytes).request();
    }
    // Asked afterwards, so that either this or the listener sees a change that races the request.
    if (!locks.isOpen(directory)) {
      opens.closed(directory);
    } else if (locks.isDeletePending(directory.file())) {
      opens.deletePending(directory.file());
    }
    return report;
  }

  @Override
  public boolean concerns(long volumeId) {
    VolumeWatches volume = volumes.get(volumeId);
    return volume != null && volume.isActive();
  }

  @Override
  public @Nullable Runnable prepare(long volumeId, List<Change> changes, Ancestry before) {
    VolumeWatches volume = volumes.get(volumeId);
    if (volume == null) {
      return null;
    }
    synchronized (volume) {
      if (!volume.isActive()) {
        return null;
      }
      var posts = new PostSet(volume, before);
      changes.forEach(posts::add);
      return posts.isEmpty() ? null : posts;
    }
  }

  @Override
  public void replaced(long volumeId) {
    change(
        volumeId,
        volume -> {
          volume.finder.forgetAll();
          volume.rescan(Filters.ALL);
        });
  }

  @Override
  public void destroyed(long volumeId) {
    change(volumeId, VolumeWatches::closeAll);
    volumes.remove(volumeId);
  }

  @Override
  public String name() {
    return "watch";
  }

  @Override
  public void save(long volumeId, DataOutput out) throws IOException {
    VolumeWatches volume = volume(volumeId);
    synchronized (volume) {
      SavedWatches.write(volume, out);
    }
  }

  @Override
  public void load(long volumeId, DataInput in) throws IOException {
    var volume = new VolumeWatches(budget, scheduler);
    synchronized (volume) {
      SavedWatches.read(volume, volumeId, in);
    }
    volumes.put(volumeId, volume);
  }

  @Deactivate
  void stop() {
    locks.removeListener(opens);
    volumes.keySet().forEach(this::destroyed);
  }

  VolumeWatches volume(long volumeId) {
    return volumes.computeIfAbsent(volumeId, _ -> new VolumeWatches(budget, scheduler));
  }

  private void change(long volumeId, Consumer<VolumeWatches> work) {
    VolumeWatches volume = volumes.get(volumeId);
    if (volume != null) {
      synchronized (volume) {
        work.accept(volume);
      }
    }
  }

  /** Ends a watch with its open. */
  private final class Opens implements OpenListener {
    @Override
    public void closed(OpenId open) {
      change(open.file().volumeId(), volume -> volume.close(open));
    }

    @Override
    public void deletePending(Handle file) {
      change(
          file.volumeId(),
          volume ->
              volume
                  .on(file.inode())
                  .filter(watch -> watch.open.file().equals(file))
                  .forEach(watch -> watch.interrupt(Report.Signal.DELETE_PENDING)));
    }
  }
}
