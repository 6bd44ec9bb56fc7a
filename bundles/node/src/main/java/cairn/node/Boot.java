package cairn.node;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;

import cairn.api.node.Events;
import cairn.api.node.Events.Severity;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Whether the boot is going on, has succeeded or was refused. Any thread may call it. */
@Component(service = Boot.class, immediate = true)
public final class Boot {
  private enum State {
    BOOTING,
    READY,
    REFUSED
  }

  private final AtomicReference<State> state = new AtomicReference<>(State.BOOTING);
  private final Events events;
  private final @Nullable Consumer<String> launcher;

  /**
   * @param launcher takes the line of a refusal, stops the framework and exits with a failure; null
   *     in a framework that something else started
   */
  @Activate
  public Boot(
      @Reference Events events,
      @Reference(target = "(cairn.launcher=refusal)", cardinality = OPTIONAL)
          @Nullable Consumer<String> launcher) {
    this.events = events;
    this.launcher = launcher;
  }

  /** Only the first refusal is shown, because the others usually follow from it. */
  void refuse(String line) {
    events.report(Severity.ERROR, "node.refused", line);
    if (state.compareAndSet(State.BOOTING, State.REFUSED)) {
      Objects.requireNonNullElse(launcher, System.err::println).accept(Text.oneLine(line));
    }
  }

  /** Returns false if a refusal came first. */
  boolean succeed() {
    return state.compareAndSet(State.BOOTING, State.READY);
  }

  boolean hasSucceeded() {
    return state.get() == State.READY;
  }

  boolean isOver() {
    return state.get() != State.BOOTING;
  }
}
