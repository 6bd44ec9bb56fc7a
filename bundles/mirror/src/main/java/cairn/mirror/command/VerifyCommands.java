package cairn.mirror.command;

import cairn.api.node.Events.Severity;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Sizes;
import cairn.mirror.destination.Destination;
import cairn.mirror.protocol.Limits;
import cairn.mirror.protocol.Place;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;
import cairn.mirror.verify.Verdict;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snapmirror verify}. */
@Component
public final class VerifyCommands implements CommandSet {
  private static final int NAMED_IN_A_LINE = 5;

  private final Mirrors mirrors;
  private final Words words;

  @Activate
  public VerifyCommands(@Reference Mirrors mirrors) {
    this.mirrors = mirrors;
    words = new Words(mirrors);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snapmirror verify", "Read both sides, and name every file that differs")
            .example("snapmirror verify copy -w")
            .takes(words.destination, Words.WAIT)
            .does(this::start));
  }

  private String start(Invocation call) throws Exception {
    Job job = words.job(call);
    Place place = job.slot().place();
    if (job.slot().get().copy() == null) {
      throw Destination.noCopyYet(place);
    }
    Activity activity = new Activity("verified");
    CompletableFuture<Verdict> done =
        Waiting.start(mirrors, activity, () -> verify(job, place, activity));
    if (!call.has(Words.WAIT)) {
      return place + " is being verified; the result will be in 'events'";
    }
    Verdict verdict = Waiting.until(call, activity, done);
    if (verdict.differing() > 0) {
      verdict.differences().forEach(call::row);
      throw new CommandException(summary(place, verdict));
    }
    return summary(place, verdict);
  }

  private Verdict verify(Job job, Place place, Activity activity) throws IOException {
    try {
      Verdict verdict =
          job.perform(
              activity,
              false,
              upstream -> mirrors.destination().verify(job.slot(), upstream, activity.progress()));
      if (verdict.differing() == 0) {
        report(Severity.INFO, "mirror.verify.passed", summary(place, verdict));
      } else {
        report(Severity.ERROR, "mirror.verify.differs", summary(place, verdict));
      }
      return verdict;
    } catch (IOException | RuntimeException e) {
      String why = Limits.printable(String.valueOf(e.getMessage()));
      report(Severity.WARNING, "mirror.verify.failed", place + " could not be verified: " + why);
      throw e;
    }
  }

  private void report(Severity severity, String code, String text) {
    mirrors.host().events().report(severity, code, "The mirror " + text + ".");
  }

  private static String summary(Place place, Verdict verdict) {
    if (verdict.differing() == 0) {
      return "%s equals its source: %d files and directories, %s read"
          .formatted(place, verdict.files(), Sizes.format(verdict.readBytes()));
    }
    return "%s differs from its source in %d of %d names: %s%s"
        .formatted(
            place,
            verdict.differing(),
            verdict.files(),
            verdict.differences().stream()
                .limit(NAMED_IN_A_LINE)
                .map(one -> one.path() + " (" + one.difference() + ")")
                .collect(Collectors.joining(", ")),
            verdict.differing() > NAMED_IN_A_LINE ? ", ..." : "");
  }
}
