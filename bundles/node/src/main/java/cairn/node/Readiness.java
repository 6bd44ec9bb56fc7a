package cairn.node;

import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.node.Events.Severity;
import cairn.api.node.Ready;
import cairn.api.node.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.condition.Condition;

/**
 * Watches the boot. Once every shipped module answers, it prints the ready line and registers the
 * condition {@code cairn.ready}.
 */
@Component(service = {})
public final class Readiness {
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final List<Ready> answering = new CopyOnWriteArrayList<>();
  private final BundleContext context;
  private final ShippedModules shipped;
  private final Boot boot;
  private final EventLog events;
  private final Scheduler scheduler;
  private long nextComplaintNanos;
  private volatile boolean stopped;

  @Activate
  public Readiness(
      BundleContext context,
      @Reference ServiceComponentRuntime components,
      @Reference Boot boot,
      @Reference EventLog events,
      @Reference Scheduler scheduler) {
    this.context = context;
    this.shipped = new ShippedModules(context, components);
    this.boot = boot;
    this.events = events;
    this.scheduler = scheduler;
    nextComplaintNanos = scheduler.nanoTime() + PATIENCE.toNanos();
  }

  @Activate
  void start() {
    scheduler.execute(this::poll);
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addReady(Ready module) {
    answering.add(module);
  }

  void removeReady(Ready module) {
    answering.remove(module);
  }

  @Deactivate
  void stop() {
    stopped = true;
    if (boot.hasSucceeded()) {
      events.report(Severity.INFO, "node.halted", "The filer halted.");
    }
  }

  private void poll() {
    if (stopped || boot.isOver()) {
      return;
    }
    boolean allStarted = context.getBundle(0).getState() == Bundle.ACTIVE;
    Set<String> missing = shipped.thatSayReady();
    answering.forEach(module -> missing.remove(module.module()));
    Optional<String> failure = allStarted ? shipped.firstFailure() : Optional.empty();
    if (failure.isPresent()) {
      boot.refuse(failure.get());
    } else if (allStarted && missing.isEmpty()) {
      announce();
    } else {
      complainIfSlow(missing);
      scheduler.schedule(POLL, this::poll);
    }
  }

  private void complainIfSlow(Set<String> missing) {
    if (!missing.isEmpty() && scheduler.nanoTime() - nextComplaintNanos > 0) {
      nextComplaintNanos += PATIENCE.toNanos();
      System.err.println("cairn: still waiting for " + String.join(", ", missing));
    }
  }

  private void announce() {
    if (!boot.succeed()) {
      return;
    }
    String version = context.getBundle().getVersion().toString();
    events.report(Severity.INFO, "node.ready", "The filer booted version " + version + ".");
    var text = new StringBuilder();
    text.append(
        "cairn ready: node %s, version %s, home %s%n"
            .formatted(context.getProperty("cairn.name"), version, Home.of(context).path()));
    answering.stream()
        .sorted(Comparator.comparing(Ready::module))
        .flatMap(module -> module.howToConnect().lines())
        .forEach(line -> text.append("  ").append(line).append('\n'));
    System.out.print(text);
    System.out.flush();
    for (Event event : events.sinceStart()) {
      if (event.severity() != Severity.INFO) {
        System.err.println("cairn: " + event.message());
      }
    }
    context.registerService(
        Condition.class,
        Condition.INSTANCE,
        FrameworkUtil.asDictionary(Map.of(Condition.CONDITION_ID, Ready.CONDITION_ID)));
  }
}
