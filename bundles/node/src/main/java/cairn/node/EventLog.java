package cairn.node;

import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * The newest events, in memory and in an {@link EventFile}. An event outlives the process once
 * {@link #report} returns, and a power cut after the flush that follows in the background. If the
 * file fails, events are still shown until the filer stops.
 *
 * <p>So that one noisy fault cannot push everything else out, a message that recurs within a minute
 * is counted instead of added, and so are the messages of one code beyond {@link #MAX_PER_WINDOW}.
 */
@Component(
    service = {Events.class, EventLog.class},
    immediate = true)
public final class EventLog implements Events {
  static final int MAX_PER_WINDOW = 100;
  static final Duration WINDOW = Duration.ofMinutes(1);

  private static final Logger LOG = LoggerFactory.getLogger("events");
  private static final String OVERFLOW = "More events of this kind are in logs/cairn.log only.";

  /** The events of one code since a moment, by message. */
  private record Window(long startNanos, Map<String, Event> events) {}

  private final TreeMap<Long, Event> events = new TreeMap<>();
  private final LinkedHashMap<String, Window> windows = new LinkedHashMap<>();
  private final AtomicBoolean flushWanted = new AtomicBoolean();
  private final Object flushLock = new Object();
  private final Scheduler scheduler;
  private final long firstSequence;
  private volatile @Nullable EventFile file;
  private long nextSequence;

  @Activate
  public EventLog(BundleContext context, @Reference Scheduler scheduler) {
    this(Home.of(context).events(), scheduler);
  }

  EventLog(Path path, Scheduler scheduler) {
    this.scheduler = scheduler;
    IOException failure = null;
    try {
      var opened = new EventFile(path);
      file = opened;
      opened.read().forEach(event -> events.put(event.sequence(), event));
    } catch (IOException e) {
      failure = e;
    }
    firstSequence = events.isEmpty() ? 0 : events.lastKey() + 1;
    nextSequence = firstSequence;
    if (failure != null) {
      report(
          Severity.WARNING,
          "node.events.unsaved",
          "Events will be forgotten at the next halt: " + failure.getMessage());
    }
  }

  @Override
  public synchronized void report(Severity severity, String code, String message) {
    String kind = Text.shorten(Text.oneLine(code), EventFile.MAX_CODE_BYTES);
    String whole = Text.oneLine(message);
    String line = Text.shorten(whole, EventFile.MAX_MESSAGE_BYTES);
    Map<String, Event> recent = window(kind).events();
    if (!recent.containsKey(line)) {
      LOG.atLevel(level(severity)).log("{}: {}", kind, whole);
      if (recent.size() >= MAX_PER_WINDOW) {
        line = OVERFLOW;
      }
    }
    Event earlier = recent.get(line);
    Event event =
        earlier != null && events.containsKey(earlier.sequence())
            ? earlier.repeated()
            : new Event(nextSequence++, scheduler.now(), severity, kind, line, 1);
    recent.put(line, event);
    events.put(event.sequence(), event);
    events.headMap(nextSequence - EventFile.SLOTS).clear();
    store(event);
  }

  /** Oldest first. */
  synchronized List<Event> all() {
    return List.copyOf(events.values());
  }

  /** Those that were reported since this bundle started, oldest first. */
  synchronized List<Event> sinceStart() {
    return List.copyOf(events.tailMap(firstSequence).values());
  }

  @Deactivate
  synchronized void close() throws IOException {
    synchronized (flushLock) {
      EventFile open = file;
      file = null;
      if (open != null) {
        open.close();
      }
    }
  }

  private Window window(String code) {
    long nowNanos = scheduler.nanoTime();
    while (!windows.isEmpty()
        && (windows.size() > EventFile.SLOTS
            || nowNanos - windows.firstEntry().getValue().startNanos() >= WINDOW.toNanos())) {
      windows.pollFirstEntry();
    }
    return windows.computeIfAbsent(code, _ -> new Window(nowNanos, new HashMap<>()));
  }

  private void store(Event event) {
    EventFile open = file;
    if (open == null) {
      return;
    }
    try {
      open.write(event);
      if (event.count() == 1 && flushWanted.compareAndSet(false, true)) {
        scheduler.execute(this::flush);
      }
    } catch (IOException | RejectedExecutionException e) {
      if (event.count() == 1) {
        LOG.warn("Could not save an event: {}", e.toString());
      }
    }
  }

  private void flush() {
    synchronized (flushLock) {
      flushWanted.set(false);
      EventFile open = file;
      try {
        if (open != null) {
          open.flush();
        }
      } catch (IOException e) {
        LOG.warn("Could not flush the events: {}", e.toString());
      }
    }
  }

  private static Level level(Severity severity) {
    return switch (severity) {
      case INFO -> Level.INFO;
      case WARNING -> Level.WARN;
      case ERROR -> Level.ERROR;
    };
  }
}
