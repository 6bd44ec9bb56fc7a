package cairn.mirror.service;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import java.io.EOFException;
import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** How long a mirror rests after a failed attempt. */
class FailureTest {
  @Test
  void pausesDoubleUpToHalfAMinute() {
    assertThat(
            IntStream.of(1, 2, 3, 4, 5, 6, 65, Integer.MAX_VALUE)
                .mapToLong(inARow -> pauseSeconds(Failure.of(new EOFException(), inARow, 0, 0), 0)))
        .containsExactly(1L, 2L, 4L, 8L, 16L, 30L, 30L, 30L);
  }

  @Test
  void aFullDestinationWaitsForRoom() {
    Failure full = Failure.of(new FileException(FileError.NO_SPACE, "no room"), 1, 0, 1000);
    assertThat(pauseSeconds(full, 5000)).isEqualTo(300);
    assertThat(pauseSeconds(full, 100 << 20)).isOne();
  }

  private static long pauseSeconds(Failure failure, long availableBytes) {
    return LongStream.range(0, 1000)
        .filter(seconds -> failure.isOver(Duration.ofSeconds(seconds).toNanos(), availableBytes))
        .findFirst()
        .orElseThrow();
  }
}
