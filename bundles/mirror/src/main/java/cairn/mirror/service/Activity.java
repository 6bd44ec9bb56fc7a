package cairn.mirror.service;

import cairn.api.shell.Durations;
import cairn.api.shell.Sizes;
import cairn.mirror.destination.Progress;
import cairn.mirror.peer.Connection;
import cairn.mirror.protocol.Upstream;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Work that is under way. Any thread may describe it or stop it. */
public final class Activity {
  private static final double NANOS_PER_SECOND = 1e9;

  private final String verb;
  private final Progress progress = new Progress();
  private final long startNanos = System.nanoTime();
  private @Nullable Connection connection;

  /**
   * Starts the clock.
   *
   * @param verb what happens to its bytes, such as {@code "received"}
   */
  public Activity(String verb) {
    this.verb = verb;
  }

  public Progress progress() {
    return progress;
  }

  /** Takes over a connection, to close it when the work ends or is stopped. */
  public synchronized Upstream use(Connection opened) {
    connection = opened;
    if (progress.isCancelled()) {
      opened.close();
    }
    return opened.upstream();
  }

  public void stop() {
    progress.cancel();
    hangUp();
  }

  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  public long bytesPerSecond() {
    return (long) (progress.receivedBytes() * NANOS_PER_SECOND / Math.max(1, elapsed().toNanos()));
  }

  /** The time that the snapshot in flight still needs. */
  public Optional<Duration> estimate() {
    long leftBytes = progress.expectedBytes() - progress.doneBytes();
    long rate = bytesPerSecond();
    return leftBytes > 0 && rate > 0
        ? Optional.of(Duration.ofSeconds(Math.ceilDiv(leftBytes, rate)))
        : Optional.empty();
  }

  /** Such as {@code received 1.0 GiB of 4.0 GiB, 80.0 MiB/s, 39s left}. */
  public String describe() {
    Optional<Duration> estimate = estimate();
    int snapshots = progress.snapshotsLeft();
    return verb
        + " "
        + Sizes.format(progress.doneBytes())
        + estimate.map(_ -> " of " + Sizes.format(progress.expectedBytes())).orElse("")
        + ", "
        + Sizes.format(bytesPerSecond())
        + "/s"
        + estimate.map(time -> ", " + Durations.format(time) + " left").orElse("")
        + (snapshots == 0
            ? ""
            : ", then " + snapshots + " more snapshot" + (snapshots > 1 ? "s" : ""));
  }

  synchronized void hangUp() {
    if (connection != null) {
      connection.close();
    }
  }
}
