package cairn.snapshot.retention;

import cairn.api.node.Events;
import cairn.api.node.PolicyPoint;
import cairn.api.shell.Durations;
import cairn.api.snapshot.RetentionPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The registered retention policies. Any thread may call it. */
@Component(
    immediate = true,
    service = {Policies.class, PolicyPoint.class})
public final class Policies implements PolicyPoint {
  private static final Logger LOG = LoggerFactory.getLogger(Policies.class);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final String SERVICE_ID = "service.id";
  private static final String RANKING = "service.ranking";

  /** Its problem is set once, when it is set aside. */
  private record Candidate(
      RetentionPolicy policy,
      String name,
      int ranking,
      long serviceId,
      AtomicReference<@Nullable String> problem) {}

  private final Map<Long, Candidate> byServiceId = new ConcurrentHashMap<>();
  private final Events events;
  private final Duration patience;

  @Activate
  public Policies(@Reference Events events) {
    this(events, PATIENCE);
  }

  Policies(Events events, Duration patience) {
    this.events = events;
    this.patience = patience;
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  public void addPolicy(RetentionPolicy policy, Map<String, Object> properties) {
    String name =
        properties.get(RetentionPolicy.NAME) instanceof String given
            ? given
            : policy.getClass().getName();
    int ranking = properties.get(RANKING) instanceof Integer given ? given : 0;
    long id = serviceId(properties);
    byServiceId.put(id, new Candidate(policy, name, ranking, id, new AtomicReference<>()));
  }

  void updatedPolicy(RetentionPolicy policy, Map<String, Object> properties) {
    addPolicy(policy, properties);
  }

  void removePolicy(Map<String, Object> properties) {
    byServiceId.remove(serviceId(properties));
  }

  /** The answer of the best policy that gives one; with none, nothing has expired. */
  public Set<Long> expired(RetentionPolicy.Series series) {
    for (Candidate candidate : ranked()) {
      Optional<Set<Long>> answer =
          candidate.problem().get() == null ? ask(candidate, series) : Optional.empty();
      if (answer.isPresent()) {
        return answer.get();
      }
    }
    return Set.of();
  }

  @Override
  public List<Policy> policies() {
    List<Policy> rows = new ArrayList<>();
    State next = State.ACTIVE;
    for (Candidate candidate : ranked()) {
      String problem = candidate.problem().get();
      State state = problem == null ? next : State.SET_ASIDE;
      rows.add(new Policy("retention", candidate.name(), candidate.ranking(), state, problem));
      next = problem == null ? State.STANDBY : next;
    }
    return rows;
  }

  /** Foreign code gets a thread of its own, which can be interrupted or left behind. */
  private Optional<Set<Long>> ask(Candidate candidate, RetentionPolicy.Series series) {
    var answer = new FutureTask<Set<Long>>(() -> Set.copyOf(candidate.policy().expired(series)));
    Thread.ofPlatform().daemon().name("cairn-retention").start(answer);
    try {
      return Optional.of(answer.get(patience.toNanos(), TimeUnit.NANOSECONDS));
    } catch (ExecutionException failure) {
      LOG.error("The retention policy {} failed", candidate.name(), failure);
      setAside(candidate, "threw " + failure.getMessage());
    } catch (TimeoutException _) {
      answer.cancel(true);
      setAside(candidate, "did not answer within " + Durations.format(patience));
    } catch (InterruptedException _) {
      answer.cancel(true);
      Thread.currentThread().interrupt();
      return Optional.of(Set.of());
    }
    return Optional.empty();
  }

  private void setAside(Candidate candidate, String problem) {
    if (candidate.problem().compareAndSet(null, problem)) {
      events.report(
          Events.Severity.WARNING,
          "snapshot.policy.failed",
          "The retention policy %s %s, and is set aside until its bundle is started again."
              .formatted(candidate.name(), problem));
    }
  }

  private List<Candidate> ranked() {
    return byServiceId.values().stream()
        .sorted(
            Comparator.comparingInt(Candidate::ranking)
                .reversed()
                .thenComparingLong(Candidate::serviceId))
        .toList();
  }

  private static long serviceId(Map<String, Object> properties) {
    return (Long) Objects.requireNonNull(properties.get(SERVICE_ID));
  }
}
