package cairn.watch;

import cairn.api.fs.Credentials;
import cairn.api.lock.OpenId;
import cairn.api.watch.Interest;
import cairn.api.watch.Report;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The watches of one volume. Callers hold its monitor, unless a method says otherwise. */
final class VolumeWatches {
  /** A change looks at every watch of each directory above it. */
  private static final int MAX_OF_USER_ON_DIRECTORY = 512;

  final Map<OpenId, Watch> watches = new HashMap<>();
  final Map<Long, WatchedDirectory> directories = new HashMap<>();
  final Generations generations = new Generations();
  final Statistics statistics = new Statistics();
  final Finder finder = new Finder(this);
  final Budget budget;

  private final Executor executor;
  private final Deque<Runnable> deliveries = new ArrayDeque<>();
  private int subtreeWatches;
  private boolean delivering;
  private volatile boolean active;

  VolumeWatches(Budget budget, Executor executor) {
    this.budget = budget;
    this.executor = executor;
  }

  /** Whether it has a watch. This needs no monitor. */
  boolean isActive() {
    return active;
  }

  boolean hasSubtreeWatches() {
    return subtreeWatches > 0;
  }

  int mask(long directory) {
    WatchedDirectory watched = directories.get(directory);
    return watched == null ? 0 : watched.mask;
  }

  int subtreeMask(long directory) {
    WatchedDirectory watched = directories.get(directory);
    return watched == null ? 0 : watched.subtreeMask;
  }

  /** Whether an open has a watch, or may start one. */
  boolean admits(OpenId open, Credentials user) {
    return watches.containsKey(open)
        || on(open.file().inode())
                .filter(watch -> watch.interest.user().uid() == user.uid())
                .count()
            < MAX_OF_USER_ON_DIRECTORY;
  }

  /** An open's watch, which is started if there is none. One in a snapshot never reports. */
  Watch watch(OpenId open, Interest interest, int bufferBytes) {
    Watch watch = watches.get(open);
    if (watch == null) {
      watch = new Watch(this, open, interest, bufferBytes);
      watches.put(open, watch);
      subtreeWatches += interest.subtree() ? 1 : 0;
      active = true;
      if (open.file().snapshotId() == 0) {
        hang(watch);
      }
    }
    return watch;
  }

  void close(OpenId open) {
    Watch watch = watches.remove(open);
    if (watch == null) {
      return;
    }
    watch.close();
    WatchedDirectory watched = directories.get(open.file().inode());
    if (watched != null && watched.watches.remove(watch) && watched.watches.isEmpty()) {
      directories.remove(open.file().inode());
    }
    subtreeWatches -= watch.interest.subtree() ? 1 : 0;
    if (watches.isEmpty()) {
      // The file system now stops telling of renames, so the cache could not be kept right.
      active = false;
      finder.forgetAll();
    }
  }

  void closeAll() {
    List.copyOf(watches.keySet()).forEach(this::close);
  }

  /** The watches on a directory. */
  Stream<Watch> on(long inode) {
    WatchedDirectory watched = directories.get(inode);
    return watched == null ? Stream.empty() : watched.watches.stream();
  }

  /** A directory has been deleted. */
  void removed(long inode) {
    on(inode)
        .forEach(
            watch -> {
              watch.end = Report.Signal.DELETE_PENDING;
              watch.report();
            });
    directories.remove(inode);
  }

  /** Tells every watch that has one of these filters to rescan. */
  void rescan(int mask) {
    for (Watch watch : watches.values()) {
      if ((watch.mask & mask) != 0) {
        watch.overflow();
        watch.report();
      }
    }
  }

  /** Completes a request on another thread, after those that were answered before it. */
  void deliver(CompletableFuture<Report> request, Report report) {
    deliveries.add(() -> request.complete(report));
    if (!delivering) {
      delivering = true;
      executor.execute(this::runDeliveries);
    }
  }

  private void runDeliveries() {
    for (Runnable next = nextDelivery(); next != null; next = nextDelivery()) {
      next.run();
    }
  }

  private synchronized @Nullable Runnable nextDelivery() {
    delivering = !deliveries.isEmpty();
    return deliveries.poll();
  }

  private void hang(Watch watch) {
    WatchedDirectory watched =
        directories.computeIfAbsent(watch.open.file().inode(), _ -> new WatchedDirectory());
    int subtreeMask = watch.interest.subtree() ? watch.mask : 0;
    if (watched.mask == 0) {
      generations.directory++;
    } else if ((watch.mask & ~watched.mask) != 0 || (subtreeMask & ~watched.subtreeMask) != 0) {
      generations.mode++;
    }
    // While the volume had no subtree watch, walks stopped at the parent.
    if (subtreeMask != 0 && (watched.subtreeMask == 0 || subtreeWatches == 1)) {
      generations.inherit++;
    }
    generations.post++;
    watched.mask |= watch.mask;
    watched.subtreeMask |= subtreeMask;
    watched.watches.add(watch);
  }
}
