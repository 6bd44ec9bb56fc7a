package cairn.mirror.command;

import cairn.api.fs.FileException;
import cairn.api.shell.CommandException;
import cairn.api.shell.Durations;
import cairn.api.shell.Invocation;
import cairn.api.shell.Sizes;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Failure;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Keeps an administrator informed while work runs on another thread. */
final class Waiting {
  private static final int MAX_OTHER_ACTIVITIES = 8;
  private static final Duration POLL = Duration.ofMillis(200);
  private static final int POLLS_BETWEEN_LINES = 5;

  /** About a minute of a link that broke in mid-transfer and does not come back. */
  private static final int MAX_FAILURES_IN_A_ROW = 7;

  private Waiting() {}

  /**
   * Starts a transfer, and with {@code -w} waits for it. A transfer that has brought data is
   * followed through its retries; one that cannot even start is reported at once.
   */
  static String forUpdate(Invocation call, Job job, Supplier<CompletableFuture<Job.Outcome>> start)
      throws Exception {
    String place = job.slot().place().toString();
    Failure earlier = job.failure().orElse(null);
    CompletableFuture<Job.Outcome> done = start.get();
    if (!call.has(Words.WAIT)) {
      return "the transfer to " + place + " has started; see 'snapmirror status'";
    }
    boolean moved = false;
    for (int polls = 1; !isDone(done); polls++) {
      Activity activity = job.activity().orElse(null);
      Failure failure = job.failure().orElse(null);
      moved |= activity != null && activity.progress().receivedBytes() > 0;
      if (activity == null
          && failure != null
          && !failure.equals(earlier)
          && !done.isDone()
          && (failure.kind() != Failure.Kind.LINK
              || !moved
              || failure.inARow() >= MAX_FAILURES_IN_A_ROW)) {
        throw new CommandException(failure.reason() + "; the transfer is tried again by itself");
      }
      if (!call.pause(Duration.ZERO)) {
        throw new CommandException("the transfer goes on; 'snapmirror abort' stops it");
      }
      if (polls % POLLS_BETWEEN_LINES == 0) {
        String idle = failure == null ? "waiting for its turn" : "retrying: " + failure.reason();
        call.progress(activity == null ? idle : activity.describe());
      }
    }
    Job.Outcome outcome = result(done);
    return "%s is up to date: %s in %s"
        .formatted(place, Sizes.format(outcome.receivedBytes()), Durations.format(outcome.took()));
  }

  /** Starts work that is no update. */
  static <T> CompletableFuture<T> start(Mirrors mirrors, Activity activity, Callable<T> work)
      throws CommandException {
    if (mirrors.others().size() >= MAX_OTHER_ACTIVITIES) {
      throw new CommandException(
          "at most " + MAX_OTHER_ACTIVITIES + " of verify, store and retrieve run at once");
    }
    mirrors.others().add(activity);
    CompletableFuture<T> done = new CompletableFuture<>();
    mirrors
        .host()
        .workers()
        .execute(
            () -> {
              try {
                done.complete(work.call());
              } catch (Exception e) {
                done.completeExceptionally(e);
              } finally {
                mirrors.others().remove(activity);
              }
            });
    return done;
  }

  /** Waits for such work, and stops it if the administrator cancels. */
  static <T> T until(Invocation call, Activity activity, CompletableFuture<T> done)
      throws Exception {
    for (int polls = 1; !isDone(done); polls++) {
      if (!call.pause(Duration.ZERO)) {
        activity.stop();
      } else if (polls % POLLS_BETWEEN_LINES == 0) {
        call.progress(activity.describe());
      }
    }
    return result(done);
  }

  private static boolean isDone(CompletableFuture<?> done) throws InterruptedException {
    try {
      done.get(POLL.toNanos(), TimeUnit.NANOSECONDS);
      return true;
    } catch (ExecutionException | TimeoutException _) {
      return done.isDone();
    }
  }

  private static <T> T result(CompletableFuture<T> done) throws Exception {
    try {
      return done.get();
    } catch (ExecutionException e) {
      throw switch (e.getCause()) {
        case FileException refusal ->
            new CommandException(String.valueOf(refusal.getMessage()), refusal);
        case Exception cause -> cause;
        case null, default -> e;
      };
    }
  }
}
