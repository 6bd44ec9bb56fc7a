package cairn.identity;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ThrottleTest {
  private static final InetAddress HERE = InetAddress.ofLiteral("127.0.0.1");

  private long nanos = -5;
  private final Throttle throttle = new Throttle(() -> nanos);

  @BeforeEach
  void failAFewTimes() {
    for (int i = 0; i < Throttle.FREE_FAILURES; i++) {
      assertThat(throttle.attempt(HERE, "ann", false)).contains(Duration.ZERO);
    }
  }

  @Test
  void attemptsAtOnceQueueWhetherRightOrWrong() {
    for (int turn = 1; turn <= Throttle.MAX_WAIT.toSeconds(); turn++) {
      assertThat(throttle.attempt(HERE, "ANN", turn % 2 == 0)).contains(Duration.ofSeconds(turn));
    }
    assertThat(throttle.attempt(HERE, "ann", true)).isEmpty();
    nanos += Throttle.MAX_WAIT.toNanos();
    assertThat(throttle.attempt(HERE, "ann", true)).contains(Throttle.SPACING);
  }

  @Test
  void othersAreNotSlowedAndTheFailuresAreForgotten() {
    assertThat(throttle.attempt(HERE, "bob", true)).contains(Duration.ZERO);
    assertThat(throttle.attempt(InetAddress.ofLiteral("127.0.0.2"), "ann", true))
        .contains(Duration.ZERO);
    nanos += Throttle.MEMORY.toNanos() + 1;
    assertThat(throttle.attempt(HERE, "ann", true)).contains(Duration.ZERO);
  }

  @Test
  void anIpv6NetworkCountsAsOneAddress() {
    for (int host = 1; host <= Throttle.FREE_FAILURES; host++) {
      throttle.attempt(InetAddress.ofLiteral("2001:db8::" + host), "ann", false);
    }
    assertThat(throttle.attempt(InetAddress.ofLiteral("2001:db8::f"), "ann", true))
        .contains(Throttle.SPACING);
    assertThat(throttle.attempt(InetAddress.ofLiteral("2001:db8:0:1::1"), "ann", true))
        .contains(Duration.ZERO);
  }

  @Test
  void inventedNamesDoNotPushAHistoryOut() {
    for (int i = 0; i < 50_000; i++) {
      throttle.attempt(HERE, "name" + i, false);
    }
    assertThat(throttle.attempt(HERE, "ann", true)).isEmpty();
  }
}
