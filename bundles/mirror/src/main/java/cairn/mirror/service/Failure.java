package cairn.mirror.service;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.storage.StorageException;
import cairn.mirror.destination.StoppedException;
import cairn.mirror.protocol.Limits;
import cairn.mirror.stream.BadStreamException;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.slf4j.LoggerFactory;

/**
 * Why the last attempt failed.
 *
 * @param inARow how many have failed since one last brought data
 * @param availableBytes the destination's room at that moment
 */
public record Failure(Kind kind, String reason, int inARow, long atNanos, long availableBytes) {
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
  private static final Duration PAUSE_WHEN_FULL = Duration.ofMinutes(5);
  private static final long ROOM_WORTH_A_TRY_BYTES = 4 << 20;

  /** What it takes for the next attempt to do better. */
  public enum Kind {
    /** Patience. */
    LINK,
    /** Something that one of the filers said. */
    REFUSED,
    /** Room at the destination. */
    FULL,
    /** An administrator. There is no next attempt until then. */
    STOPPED
  }

  static Failure of(Exception cause, int inARow, long nowNanos, long availableBytes) {
    Kind kind = kindOf(cause);
    String reason =
        switch (cause) {
          case FileException _ when kind == Kind.FULL -> "the destination is full";
          case EOFException _ -> "the source closed the connection";
          case SocketTimeoutException _ -> "the source has fallen silent";
          case BadStreamException _ -> "the stream is refused: " + cause.getMessage();
          default -> String.valueOf(cause.getMessage());
        };
    return new Failure(kind, Limits.printable(reason), inARow, nowNanos, availableBytes);
  }

  /** A full destination is paused until it has more room, so the link is not kept busy in vain. */
  boolean isOver(long nowNanos, long nowAvailableBytes) {
    Duration waited = Duration.ofNanos(nowNanos - atNanos);
    if (kind == Kind.FULL && nowAvailableBytes < availableBytes + ROOM_WORTH_A_TRY_BYTES) {
      return waited.compareTo(PAUSE_WHEN_FULL) >= 0;
    }
    long seconds = Math.min(LONGEST_PAUSE.toSeconds(), 1L << Math.min(inARow - 1, Short.SIZE));
    return waited.toSeconds() >= seconds;
  }

  private static Kind kindOf(Exception cause) {
    return switch (cause) {
      case StoppedException _ -> Kind.STOPPED;
      case FileException refusal ->
          refusal.error() == FileError.NO_SPACE || refusal.error() == FileError.QUOTA_EXCEEDED
              ? Kind.FULL
              : Kind.REFUSED;
      case StorageException _ -> Kind.REFUSED;
      case IOException _ -> Kind.LINK;
      default -> {
        LoggerFactory.getLogger(Failure.class).error("A transfer failed", cause);
        yield Kind.REFUSED;
      }
    };
  }
}
