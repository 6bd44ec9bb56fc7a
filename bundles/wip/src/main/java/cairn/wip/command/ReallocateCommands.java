package cairn.wip.command;

import cairn.api.fs.FileService;
import cairn.api.layout.FileLayouts;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.wip.reallocate.Job;
import cairn.wip.reallocate.Reallocator;
import cairn.wip.reallocate.Surroundings;
import cairn.wip.reallocate.Tally;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code reallocate}, and the node's {@link Reallocator} behind it. */
@Component(immediate = true)
public final class ReallocateCommands implements CommandSet {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final int POLLS_PER_LINE = 40;
  private static final Parameter<Boolean> WAIT = Parameter.toggle("-w", "Wait until it is done");

  /**
   * @param automatic whether it follows a restore or a mirror, and rests between its steps
   */
  private record Row(String path, boolean automatic, String progress) {}

  private final Lookup lookup;
  private final Aggregates aggregates;
  private final Reallocator reallocator;
  private final Parameter<String> path;

  @Activate
  public ReallocateCommands(
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference Aggregates aggregates,
      @Reference FileService files,
      @Reference FileLayouts layouts,
      @Reference Scheduler scheduler,
      @Reference Events events) {
    this.aggregates = aggregates;
    lookup = new Lookup(volumes, files);
    path = lookup.parameter("A regular file or a LUN; or a volume, for all its marked files");
    reallocator = new Reallocator(new Surroundings(volumes, settings, layouts, scheduler, events));
  }

  @Deactivate
  void deactivate() {
    reallocator.close();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("reallocate", "Make a file contiguous while it is in use")
            .example("reallocate /vol/vol0/db/table -w")
            .takes(path, WAIT)
            .changes()
            .does(this::start),
        Command.named("reallocate stop", "Give up a reallocation; what has moved stays moved")
            .example("reallocate stop /vol/vol0/db/table")
            .takes(path)
            .changes()
            .does(this::stop),
        Command.named("reallocate status", "Show the reallocations that are under way")
            .lists(Row.class, _ -> reallocator.jobs().stream().map(this::row).toList()));
  }

  private Row row(Job job) {
    return new Row(job.path(), !job.isRequested(), job.progress());
  }

  private String start(Invocation call) throws CommandException {
    Lookup.Found found = lookup.find(call.get(path)).live();
    if (!found.isVolume()) {
      found.regular();
    }
    aggregates.sync(found.volume().aggregate());
    Job job =
        found.isVolume()
            ? reallocator.start(found.volume())
            : reallocator.start(
                found.file().handle(), found.path().toString(), found.file().sizeBytes());
    return call.has(WAIT) ? found.path() + ": " + await(call, job).describe() : "";
  }

  private static Tally await(Invocation call, Job job) throws CommandException {
    CompletableFuture<Tally> ended = job.ended();
    for (long poll = 1; !ended.isDone(); poll++) {
      if (poll % POLLS_PER_LINE == 0) {
        call.progress(job.progress());
      }
      if (!call.pause(POLL)) {
        throw new CommandException("stopped waiting; it goes on, as 'reallocate status' shows");
      }
    }
    if (ended.isCompletedExceptionally()) {
      Throwable cause = ended.exceptionNow();
      throw new CommandException(
          "the reallocation of " + job.path() + " did not finish: " + cause.getMessage(), cause);
    }
    return ended.resultNow();
  }

  private String stop(Invocation call) throws CommandException {
    Lookup.Found found = lookup.find(call.get(path));
    return reallocator.stop(found.file().handle())
        ? ""
        : found.path() + " is not being reallocated";
  }
}
