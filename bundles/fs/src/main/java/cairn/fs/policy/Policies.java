package cairn.fs.policy;

import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.node.Events;
import cairn.api.node.PolicyPoint;
import cairn.api.node.Scheduler;
import cairn.api.shell.Durations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The registered write-allocation policies. Any thread may call it. */
public class Policies implements PolicyPoint {
  private static final Logger LOG = LoggerFactory.getLogger(Policies.class);
  private static final int MAX_PROBLEM_CHARACTERS = 200;
  private static final String SERVICE_ID = "service.id";
  private static final String RANKING = "service.ranking";

  /** Its problem is set once, when it is set aside. */
  private record Candidate(
      WriteAllocationPolicy policy,
      String name,
      int ranking,
      long serviceId,
      AtomicReference<@Nullable String> problem) {}

  private final Map<Long, Candidate> byServiceId = new ConcurrentHashMap<>();
  private final Scheduler scheduler;
  private final Events events;

  public Policies(Scheduler scheduler, Events events) {
    this.scheduler = scheduler;
    this.events = events;
  }

  /** Adds one, under its service's properties. Those must have a {@code service.id}. */
  public void add(WriteAllocationPolicy policy, Map<String, Object> properties) {
    String name =
        properties.get(WriteAllocationPolicy.NAME) instanceof String given
            ? given
            : policy.getClass().getName();
    int ranking = properties.get(RANKING) instanceof Integer given ? given : 0;
    long id = serviceId(properties);
    byServiceId.put(id, new Candidate(policy, name, ranking, id, new AtomicReference<>()));
  }

  public void remove(Map<String, Object> properties) {
    byServiceId.remove(serviceId(properties));
  }

  /**
   * Asks the policy in force. The answer never fails, and has been checked.
   *
   * @return for each offer what {@link Offer#putTo} gives; nothing if there was no policy, or it
   *     has failed
   */
  public CompletableFuture<List<List<Placement>>> ask(List<Offer> offers, Patience patience) {
    Candidate best =
        ranked().filter(candidate -> candidate.problem().get() == null).findFirst().orElse(null);
    if (best == null || offers.isEmpty()) {
      return CompletableFuture.completedFuture(List.of());
    }
    return Question.ask(scheduler, patience.left(), () -> put(offers, best.policy(), patience))
        .exceptionallyCompose(cause -> failed(best, cause, offers));
  }

  /**
   * Even describing what foreign code threw runs foreign code, so that is done against the clock.
   */
  private List<List<Placement>> put(
      List<Offer> offers, WriteAllocationPolicy policy, Patience patience) {
    long began = scheduler.nanoTime();
    try {
      var answers = offers.stream().map(offer -> offer.putTo(policy)).toList();
      patience.spend(scheduler.nanoTime() - began);
      return answers;
    } catch (Throwable cause) {
      throw new Offer.BadAnswer(describe(cause));
    }
  }

  @Override
  public List<Policy> policies() {
    List<Policy> rows = new ArrayList<>();
    State next = State.ACTIVE;
    for (Candidate candidate : ranked().toList()) {
      String problem = candidate.problem().get();
      State state = problem == null ? next : State.SET_ASIDE;
      rows.add(new Policy("allocation", candidate.name(), candidate.ranking(), state, problem));
      next = problem == null ? State.STANDBY : next;
    }
    return rows;
  }

  /** One whose bundle was stopped under it is not to blame, and its successor is asked. */
  private CompletableFuture<List<List<Placement>>> failed(
      Candidate candidate, Throwable cause, List<Offer> offers) {
    if (!byServiceId.containsKey(candidate.serviceId())) {
      return ask(offers, new Patience());
    }
    String problem =
        cause instanceof Offer.BadAnswer
            ? String.valueOf(cause.getMessage())
            : "did not answer within " + Durations.format(Patience.WHOLE);
    if (candidate.problem().compareAndSet(null, problem)) {
      events.report(
          Events.Severity.WARNING,
          "fs.policy.failed",
          ("The write-allocation policy %s %s, so it is set aside until its bundle is started"
                  + " again; 'reallocate' mends the files whose blocks went anywhere.")
              .formatted(candidate.name(), problem));
    }
    return CompletableFuture.completedFuture(List.of());
  }

  private static String describe(Throwable cause) {
    try {
      String problem =
          cause instanceof Offer.BadAnswer ? String.valueOf(cause.getMessage()) : "threw " + cause;
      LOG.error("A write-allocation policy failed", cause);
      return problem.substring(0, Math.min(problem.length(), MAX_PROBLEM_CHARACTERS));
    } catch (RuntimeException | Error _) {
      return "threw " + cause.getClass().getName();
    }
  }

  private Stream<Candidate> ranked() {
    return byServiceId.values().stream()
        .sorted(
            Comparator.comparingInt(Candidate::ranking)
                .reversed()
                .thenComparingLong(Candidate::serviceId));
  }

  private static long serviceId(Map<String, Object> properties) {
    return ((Number) Objects.requireNonNull(properties.get(SERVICE_ID))).longValue();
  }
}
