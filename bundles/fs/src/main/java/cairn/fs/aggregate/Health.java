package cairn.fs.aggregate;

import cairn.api.node.Events;
import cairn.api.node.Events.Severity;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether an aggregate serves, and its way to the event log. Any thread may call it. */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final String name;
  private final Events events;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private volatile boolean closing;

  Health(String name, Events events) {
    this.name = name;
    this.events = events;
  }

  static String describe(Throwable cause) {
    Throwable real = cause instanceof CompletionException ? cause.getCause() : cause;
    return real == null || real.getMessage() == null ? String.valueOf(real) : real.getMessage();
  }

  String name() {
    return name;
  }

  boolean isServing() {
    return !closing && !failure.isDone();
  }

  boolean isClosing() {
    return closing;
  }

  void beginClosing() {
    closing = true;
  }

  /** Completes, with the cause, when nothing more may be written. */
  CompletableFuture<Throwable> failure() {
    return failure;
  }

  @Nullable String problem() {
    return failure.isDone()
        ? "it has stopped (%s); mend the cause, then run 'aggr online %s'"
            .formatted(describe(failure.join()), name)
        : null;
  }

  void fail(Throwable cause) {
    if (failure.complete(cause)) {
      LOG.error("Aggregate {} has stopped", name, cause);
      report(Severity.ERROR, "fs.aggregate.failed", String.valueOf(problem()));
    }
  }

  void report(Severity severity, String code, String clause) {
    events.report(severity, code, "Aggregate " + name + ": " + clause + ".");
  }
}
