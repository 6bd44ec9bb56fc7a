package cairn.node;

import cairn.api.node.Events;
import cairn.api.node.Events.Severity;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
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
  private final Consumer<String> launcher;

  /**
   * @param launcher takes the line of a refusal, stops the framework and exits with a failure
   */
  @Activate
  public Boot(
      @Reference Events events,
      @Reference(target = "(cairn.launcher=refusal)") Consumer<String> launcher) {
    this.events = events;
    this.launcher = launcher;
  }

  /** Only the first refusal is shown, because the others usually follow from it. */
  void refuse(String line) {
    events.report(Severity.ERROR, "node.refused", line);
    if (state.compareAndSet(State.BOOTING, State.REFUSED)) {
      launcher.accept(Text.oneLine(line));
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
