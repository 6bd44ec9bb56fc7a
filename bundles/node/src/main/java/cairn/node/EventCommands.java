package cairn.node;

import cairn.api.node.Events.Severity;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code events}. */
@Component
public final class EventCommands implements CommandSet {
  private static final Parameter<Long> COUNT =
      Parameter.number("COUNT", "Show only this many of the newest").after("-n").optional();
  private static final Parameter<String> SEVERITY =
      Parameter.choice("SEVERITY", "Show only this and worse", "info", "warning", "error")
          .after("-s")
          .optional();

  private record Row(Instant time, Severity severity, String code, int count, String message) {}

  private final EventLog log;

  @Activate
  public EventCommands(@Reference EventLog log) {
    this.log = log;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("events", "Show what an administrator must know, oldest first")
            .example("events -s warning -n 20")
            .takes(COUNT, SEVERITY)
            .lists(Row.class, this::events));
  }

  private List<Row> events(Invocation call) {
    Severity least = Severity.valueOf(call.find(SEVERITY).orElse("info").toUpperCase(Locale.ROOT));
    return log.all().reversed().stream()
        .filter(event -> event.severity().compareTo(least) >= 0)
        .limit(call.find(COUNT).orElse(Long.MAX_VALUE))
        .map(e -> new Row(e.time(), e.severity(), e.code(), e.count(), e.message()))
        .toList()
        .reversed();
  }
}
