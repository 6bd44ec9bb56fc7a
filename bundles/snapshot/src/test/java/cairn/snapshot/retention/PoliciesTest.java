package cairn.snapshot.retention;

import static cairn.api.node.PolicyPoint.State.ACTIVE;
import static cairn.api.node.PolicyPoint.State.SET_ASIDE;
import static cairn.api.node.PolicyPoint.State.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.node.PolicyPoint;
import cairn.api.snapshot.RetentionPolicy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PoliciesTest {
  private static final RetentionPolicy.Series SERIES =
      new RetentionPolicy.Series(
          "vol0", RetentionPolicy.Period.HOURLY, 1, List.of(), Instant.EPOCH);

  private final List<String> events = new ArrayList<>();
  private final AtomicLong clockNanos = new AtomicLong();
  private long tickNanos = Duration.ofMinutes(1).toNanos();
  private final Policies policies = withPatience(Duration.ofMinutes(1));

  @Test
  void theHighestRankingDecidesAndThenTheOldest() {
    assertThat(policies.expired(SERIES)).isEmpty();
    policies.addPolicy(_ -> Set.of(1L), properties(1, -100));
    policies.addPolicy(_ -> Set.of(3L), properties(3, 5));
    policies.addPolicy(_ -> Set.of(2L), properties(2, 5));
    assertThat(policies.expired(SERIES)).containsExactly(2L);
    policies.removePolicy(properties(2, 5));
    assertThat(policies.expired(SERIES)).containsExactly(3L);
    assertThat(states()).containsExactly(ACTIVE, STANDBY);
  }

  @Test
  void oneThatThrowsIsSetAsideUntilItIsRegisteredAgain() {
    policies.addPolicy(_ -> Set.of(1L), properties(1, 0));
    policies.addPolicy(
        _ -> {
          throw new NoClassDefFoundError("lost");
        },
        properties(2, 1));
    assertThat(policies.expired(SERIES)).isEmpty();
    assertThat(policies.expired(SERIES)).isEmpty();
    assertThat(states()).containsExactly(SET_ASIDE, STANDBY);
    assertThat(events).singleElement().asString().contains("policy2 threw", "lost");

    policies.updatedPolicy(_ -> Set.of(2L), properties(2, 1));
    assertThat(policies.expired(SERIES)).containsExactly(2L);
  }

  @Test
  void oneThatHangsIsLeftBehindAndNothingExpires() {
    var impatient = withPatience(Duration.ofMillis(50));
    var answer = new CompletableFuture<Set<Long>>();
    impatient.addPolicy(_ -> answer.join(), properties(1, 0));
    assertThat(impatient.expired(SERIES)).isEmpty();
    answer.complete(Set.of(1L));
    assertThat(impatient.expired(SERIES)).isEmpty();
    assertThat(events).singleElement().asString().contains("did not answer");
  }

  @Test
  void nothingExpiresWhileABetterPolicyMayStillBeStarting() {
    tickNanos = Duration.ofSeconds(20).toNanos();
    policies.addPolicy(_ -> Set.of(1L), properties(1, -100));
    assertThat(policies.expired(SERIES)).isEmpty();
    assertThat(policies.expired(SERIES)).containsExactly(1L);
  }

  /** Its clock moves on each time that it is read. */
  private Policies withPatience(Duration patience) {
    return new Policies(
        (_, _, message) -> events.add(message), patience, () -> clockNanos.addAndGet(tickNanos));
  }

  private List<PolicyPoint.State> states() {
    return policies.policies().stream().map(PolicyPoint.Policy::state).toList();
  }

  private static Map<String, Object> properties(long id, int ranking) {
    return Map.of(
        "service.id", id, "service.ranking", ranking, RetentionPolicy.NAME, "policy" + id);
  }
}
