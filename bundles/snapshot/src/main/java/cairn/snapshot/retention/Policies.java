package cairn.snapshot.retention;

import cairn.api.node.Events;
import cairn.api.node.PolicyPoint;
import cairn.api.node.Scheduler;
import cairn.api.shell.Durations;
import cairn.api.snapshot.RetentionPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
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

  /** A policy is absent for a moment while the filer boots, or its bundle is replaced. */
  private static final Duration SETTLING = Duration.ofSeconds(30);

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
  private final LongSupplier clockNanos;
  private volatile long changedAtNanos;

  @Activate
  public Policies(@Reference Events events, @Reference Scheduler clock) {
    this(events, PATIENCE, clock::nanoTime);
  }

  Policies(Events events, Duration patience, LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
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
    changedAtNanos = clockNanos.getAsLong();
    byServiceId.put(id, new Candidate(policy, name, ranking, id, new AtomicReference<>()));
  }

  void updatedPolicy(RetentionPolicy policy, Map<String, Object> properties) {
    addPolicy(policy, properties);
  }

  void removePolicy(Map<String, Object> properties) {
    changedAtNanos = clockNanos.getAsLong();
    byServiceId.remove(serviceId(properties));
  }

  /**
   * The answer of the best policy. Deleting cannot be undone, so no other answers in its place, and
   * nothing expires just after policies have come or gone.
   */
  public Set<Long> expired(RetentionPolicy.Series series) {
    List<Candidate> ranked = ranked();
    boolean settled = clockNanos.getAsLong() - changedAtNanos >= SETTLING.toNanos();
    if (!settled || ranked.isEmpty() || ranked.getFirst().problem().get() != null) {
      return Set.of();
    }
    return ask(ranked.getFirst(), series);
  }

  @Override
  public List<Policy> policies() {
    List<Policy> rows = new ArrayList<>();
    State next = State.ACTIVE;
    for (Candidate candidate : ranked()) {
      String problem = candidate.problem().get();
      State state = problem == null ? next : State.SET_ASIDE;
      rows.add(new Policy("retention", candidate.name(), candidate.ranking(), state, problem));
      next = State.STANDBY;
    }
    return rows;
  }

  /** Foreign code gets a thread of its own, which can be interrupted or left behind. */
  private Set<Long> ask(Candidate candidate, RetentionPolicy.Series series) {
    var answer = new FutureTask<Set<Long>>(() -> Set.copyOf(candidate.policy().expired(series)));
    Thread.ofPlatform().daemon().name("cairn-retention").start(answer);
    try {
      return answer.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException failure) {
      LOG.error("The retention policy {} failed", candidate.name(), failure);
      setAside(candidate, "threw " + failure.getMessage());
    } catch (TimeoutException _) {
      answer.cancel(true);
      setAside(candidate, "did not answer within " + Durations.format(patience));
    } catch (InterruptedException _) {
      answer.cancel(true);
      Thread.currentThread().interrupt();
    }
    return Set.of();
  }

  private void setAside(Candidate candidate, String problem) {
    if (candidate.problem().compareAndSet(null, problem)) {
      events.report(
          Events.Severity.WARNING,
          "snapshot.policy.failed",
          "The retention policy %s %s, so no snapshot expires until its bundle is started again or removed."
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
