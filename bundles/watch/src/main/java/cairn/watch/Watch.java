package cairn.watch;

import cairn.api.fs.FileName;
import cairn.api.lock.OpenId;
import cairn.api.watch.Event;
import cairn.api.watch.Interest;
import cairn.api.watch.Report;
import cairn.api.watch.WatchService;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One open's watch: its kept events and its waiting requests. Its volume's monitor guards it. */
final class Watch {
  static final int MAX_REQUESTS = 512;

  private static final int EVENT_BYTES = 12;

  /** About what an event takes on the heap beyond its counted bytes. */
  private static final int OVERHEAD_BYTES = 128;

  final OpenId open;
  final Interest interest;
  final int mask;
  final int bufferBytes;
  List<Event> events = new ArrayList<>();

  /** Whether the next report is a rescan. No event is kept meanwhile. */
  boolean overflowed;

  /** What every request is told from now on, once the events are out; null while it lives. */
  Report.@Nullable Signal end;

  private final VolumeWatches volume;
  private final Deque<Request> requests = new ArrayDeque<>(1);
  private int keptBytes;

  Watch(VolumeWatches volume, OpenId open, Interest interest, int bufferBytes) {
    this.volume = volume;
    this.open = open;
    this.interest = interest;
    this.bufferBytes = Math.clamp(bufferBytes, 0, WatchService.MAX_BUFFER_BYTES);
    mask = Filters.of(interest);
  }

  /** Two for each character, with a separator between the names. */
  static int pathBytes(Collection<FileName> path) {
    return 2 * (path.stream().mapToInt(name -> name.toString().length() + 1).sum() - 1);
  }

  CompletableFuture<Report> request() {
    Report ready = take();
    if (ready != null) {
      return CompletableFuture.completedFuture(ready);
    }
    if (requests.size() >= MAX_REQUESTS) {
      return CompletableFuture.completedFuture(Report.Signal.LIMIT);
    }
    var request = new Request();
    requests.add(request);
    return request;
  }

  void keep(Event event) {
    if (overflowed || end != null) {
      return;
    }
    if (!events.isEmpty() && events.getLast().equals(event)) {
      volume.statistics.duplicates++;
      return;
    }
    FileName stream = event.stream();
    int bytes =
        EVENT_BYTES
            + pathBytes(event.path())
            + (stream == null ? 0 : 2 + pathBytes(List.of(stream)));
    if (bytes > bufferBytes - keptBytes
        || !volume.budget.take(interest.user(), bytes + OVERHEAD_BYTES)) {
      overflow();
      return;
    }
    keptBytes += bytes;
    events.add(event);
    volume.statistics.posts++;
  }

  void overflow() {
    volume.statistics.rescans += overflowed ? 0 : 1;
    overflowed = true;
    dropEvents();
  }

  /** Answers the waiting requests for which there is something to say. */
  void report() {
    while (!requests.isEmpty()) {
      Report report = take();
      if (report == null) {
        return;
      }
      volume.deliver(requests.remove(), report);
    }
  }

  /** Answers all the requests that wait now, and lives on. */
  void interrupt(Report.Signal signal) {
    requests.forEach(request -> volume.deliver(request, signal));
    requests.clear();
  }

  void close() {
    end = Report.Signal.CLOSED;
    dropEvents();
    interrupt(Report.Signal.CLOSED);
  }

  private @Nullable Report take() {
    if (!overflowed && events.isEmpty()) {
      return end;
    }
    Report report = overflowed ? Report.Signal.RESCAN : new Report.Changes(List.copyOf(events));
    overflowed = false;
    dropEvents();
    volume.generations.post++;
    return report;
  }

  private void dropEvents() {
    volume.budget.give(interest.user(), keptBytes + (long) events.size() * OVERHEAD_BYTES);
    keptBytes = 0;
    events = new ArrayList<>();
  }

  /** It cannot be cancelled once it has been given events, which would then be lost. */
  private final class Request extends CompletableFuture<Report> {
    @Override
    public boolean cancel(boolean interrupt) {
      boolean withdrawn;
      synchronized (volume) {
        withdrawn = requests.remove(this);
      }
      return withdrawn ? super.cancel(interrupt) : isCancelled();
    }
  }
}
