package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.FileError;
import cairn.api.fs.Right;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.api.watch.Event;
import cairn.api.watch.Interest;
import cairn.api.watch.Report;
import cairn.api.watch.WatchService;
import cairn.http.resource.Draft;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Changes beneath a directory, as server-sent events. Any thread may call it. */
final class Feeds {
  private static final String TYPE = "text/event-stream";
  private static final int MAX_FEEDS = 256;
  private static final int BUFFER_BYTES = 64 << 10;

  /** How often a client is shown that the feed lives, and its login and share are checked again. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private static final Set<Interest.Filter> FILTERS =
      EnumSet.of(
          Interest.Filter.FILE_NAME,
          Interest.Filter.DIRECTORY_NAME,
          Interest.Filter.SIZE,
          Interest.Filter.MODIFIED_TIME,
          Interest.Filter.SECURITY);

  private final Set<OpenId> opens = ConcurrentHashMap.newKeySet();
  private final Semaphore places = new Semaphore(MAX_FEEDS);
  private final LockService locks;
  private final WatchService watches;

  Feeds(LockService locks, WatchService watches) {
    this.locks = locks;
    this.watches = watches;
  }

  static boolean isWanted(HttpServletRequest request) {
    return request.getMethod().equals("GET")
        && ("events".equals(request.getQueryString())
            || Objects.requireNonNullElse(request.getHeader("Accept"), "").startsWith(TYPE));
  }

  void serve(Call call, Resource directory) throws IOException {
    var interest =
        new Interest(call.depth("1", "infinity").equals("infinity"), FILTERS, call.files.user());
    if (directory.handle().snapshotId() != 0) {
      throw new Refusal(SC_FORBIDDEN, "a snapshot never changes");
    }
    if (!places.tryAcquire()) {
      throw new Refusal(SC_SERVICE_UNAVAILABLE, "the filer has " + MAX_FEEDS + " feeds open");
    }
    try {
      OpenId open =
          locks
              .open(OpenRequest.bystander(directory.handle(), call.holder()))
              .handle((opened, _) -> Optional.ofNullable(opened))
              .join()
              .orElseThrow(() -> Refusal.of(FileError.TRY_AGAIN))
              .id();
      opens.add(open);
      try {
        run(call, directory, () -> watches.next(open, interest, BUFFER_BYTES));
      } finally {
        opens.remove(open);
        var _ = locks.close(open, null);
      }
    } finally {
      places.release();
    }
  }

  void stop() {
    opens.forEach(open -> locks.close(open, null));
  }

  private static void run(
      Call call, Resource directory, Supplier<CompletableFuture<Report>> reports)
      throws IOException {
    CompletableFuture<Report> next = reports.get();
    call.response.setContentType(TYPE);
    OutputStream out = call.response.getOutputStream();
    // With an id, a client that comes back says so. It has then missed something.
    send(
        out,
        "id: 1\n"
            + event(
                call.request.getHeader("Last-Event-ID") == null ? "ready" : "rescan",
                directory.location()));
    long dueNanos = System.nanoTime() + HEARTBEAT.toNanos();
    while (true) {
      Optional<Report> report =
          next.thenApply(Optional::of)
              .completeOnTimeout(
                  Optional.empty(), dueNanos - System.nanoTime(), TimeUnit.NANOSECONDS)
              .join();
      if (dueNanos - System.nanoTime() <= 0) {
        if (!isStillAllowed(call, directory)) {
          send(out, event("gone", directory.location()));
          return;
        }
        send(out, ":\n\n");
        dueNanos = System.nanoTime() + HEARTBEAT.toNanos();
      }
      if (report.isPresent()) {
        if (!tell(out, directory.location(), report.get())) {
          return;
        }
        next = reports.get();
      }
    }
  }

  /** Returns whether the feed goes on. */
  private static boolean tell(OutputStream out, Location directory, Report report)
      throws IOException {
    switch (report) {
      case Report.Changes(List<Event> events) -> send(out, describe(directory, events));
      case Report.Signal.RESCAN -> send(out, event("rescan", directory));
      case Report.Signal.DELETE_PENDING -> send(out, event("gone", directory));
      case Report.Signal.CLOSED, Report.Signal.LIMIT -> {}
    }
    return report instanceof Report.Changes || report == Report.Signal.RESCAN;
  }

  /** An upload shows only once it has its name. */
  private static String describe(Location directory, List<Event> events) {
    var text = new StringBuilder();
    String from = null;
    for (Event event : events) {
      if (event.stream() != null || event.path().stream().anyMatch(Draft::isDraft)) {
        from = null;
        continue;
      }
      String path = directory.href(false) + new Location(event.path()).href(false);
      switch (event.action()) {
        case RENAMED_FROM -> from = path;
        case RENAMED_TO ->
            text.append(
                from == null
                    ? event("added", "\"path\":\"" + path + "\"")
                    : event("renamed", "\"path\":\"" + path + "\",\"from\":\"" + from + "\""));
        default ->
            text.append(
                event(event.action().name().toLowerCase(Locale.ROOT), "\"path\":\"" + path + "\""));
      }
    }
    return text.toString();
  }

  private static boolean isStillAllowed(Call call, Resource directory) {
    try {
      Call again = new Call(call.methods, call.request, call.response, call.location);
      again.files.require(directory.handle(), Right.READ);
      return again.resource().handle().equals(directory.handle());
    } catch (Refusal refusal) {
      return refusal.is(FileError.TRY_AGAIN);
    }
  }

  private static String event(String kind, Location directory) {
    return event(kind, "\"path\":\"" + directory.href(false) + "\"");
  }

  private static String event(String kind, String members) {
    return "event: " + kind + "\ndata: {" + members + "}\n\n";
  }

  private static void send(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(UTF_8));
    out.flush();
  }
}
