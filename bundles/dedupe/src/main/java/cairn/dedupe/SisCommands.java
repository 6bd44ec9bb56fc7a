package cairn.dedupe;

import static org.osgi.service.component.annotations.ReferenceCardinality.MULTIPLE;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.node.Counters;
import cairn.api.node.Events;
import cairn.api.node.Options;
import cairn.api.node.Scheduler;
import cairn.api.sharing.BlockSharing;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code sis}, for single-instance storage, and the node's {@link Deduplicator} behind it. */
@Component(immediate = true)
public final class SisCommands implements CommandSet {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final int POLLS_PER_LINE = 20;
  private static final Parameter<Boolean> WAIT = Parameter.toggle("-w", "Wait until it is done");

  /**
   * @param savedPercent of what the live files would take if they shared nothing
   */
  private record Row(
      String path,
      String state,
      Deduplicator.Activity status,
      long usedBytes,
      long savedBytes,
      long savedPercent,
      @Nullable Instant lastScan,
      @Nullable String progress) {}

  private final List<Counters> counters = new CopyOnWriteArrayList<>();
  private final Lookup lookup;
  private final Deduplicator deduplicator;
  private final Parameter<String> volume;
  private final Parameter<String> onlyVolume;

  @Activate
  public SisCommands(
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference BlockSharing sharing,
      @Reference Scheduler scheduler,
      @Reference Events events,
      @Reference Options options) {
    lookup = new Lookup(volumes);
    volume = Parameter.text("/vol/V", "A volume").completing(lookup::paths);
    onlyVolume = Parameter.text("/vol/V", "Only this one").optional().completing(lookup::paths);
    deduplicator =
        new Deduplicator(
            new Surroundings(
                volumes,
                settings,
                sharing,
                scheduler,
                events,
                ZoneId.systemDefault(),
                () -> MemoryOption.bytes(options),
                this::receivedBytes));
  }

  @Deactivate
  void deactivate() {
    deduplicator.close();
  }

  @Reference(cardinality = MULTIPLE, policy = DYNAMIC)
  void addCounters(Counters source) {
    counters.add(source);
  }

  void removeCounters(Counters source) {
    counters.remove(source);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("sis on", "Deduplicate a volume every night on which it has changed")
            .example("sis on /vol/vol0")
            .takes(volume)
            .changes()
            .does(call -> setOn(call, true)),
        Command.named("sis off", "End the nightly deduplication; what is shared stays shared")
            .example("sis off /vol/vol0")
            .takes(volume)
            .changes()
            .does(call -> setOn(call, false)),
        Command.named("sis start", "Deduplicate a volume now, in the background")
            .example("sis start /vol/vol0 -w")
            .takes(volume, WAIT)
            .changes()
            .does(this::start),
        Command.named("sis stop", "Give up a volume's scan for duplicates")
            .example("sis stop /vol/vol0")
            .takes(volume)
            .changes()
            .does(this::stop),
        Command.named("sis status", "Show what sharing blocks saves, and any scan's progress")
            .example("sis status /vol/vol0")
            .takes(onlyVolume)
            .lists(Row.class, this::rows));
  }

  private long receivedBytes() {
    return counters.stream()
        .mapToLong(source -> source.totals().getOrDefault(Counters.NET_IN_BYTES, 0L))
        .sum();
  }

  private String setOn(Invocation call, boolean on) throws CommandException {
    deduplicator.setOn(lookup.volume(call.get(volume)).root().volumeId(), on);
    return "";
  }

  private String start(Invocation call) throws CommandException {
    long volumeId = lookup.onlineVolume(call.get(volume)).root().volumeId();
    CompletableFuture<Void> ended = deduplicator.start(volumeId);
    if (!call.has(WAIT)) {
      return "";
    }
    for (long poll = 1; !ended.isDone(); poll++) {
      if (poll % POLLS_PER_LINE == 0) {
        Progress progress = deduplicator.status(volumeId).progress();
        call.progress(progress == null ? "waiting for its turn" : "scan: " + progress.describe());
      }
      if (!call.pause(POLL)) {
        throw new CommandException("stopped waiting; the scan goes on, as 'sis status' shows");
      }
    }
    try {
      ended.join();
    } catch (CompletionException failed) {
      throw new CommandException(String.valueOf(ended.exceptionNow().getMessage()), failed);
    }
    return lookup
        .volumes()
        .find(volumeId)
        .map(this::row)
        .map(
            row ->
                "%s saves %s (%d%%)"
                    .formatted(row.path(), Sizes.format(row.savedBytes()), row.savedPercent()))
        .orElse("");
  }

  private String stop(Invocation call) throws CommandException {
    VolumeInfo info = lookup.volume(call.get(volume));
    return deduplicator.stop(info.root().volumeId())
        ? ""
        : "volume " + info.name() + " is not being scanned";
  }

  private List<Row> rows(Invocation call) throws CommandException {
    return call.has(onlyVolume)
        ? List.of(row(lookup.volume(call.find(onlyVolume).orElseThrow())))
        : lookup.volumes().list().stream().map(this::row).toList();
  }

  private Row row(VolumeInfo info) {
    Deduplicator.Status status = deduplicator.status(info.root().volumeId());
    Progress progress = status.progress();
    long unsharedBytes = info.usedBytes() - info.snapshotBytes() + info.savedBytes();
    return new Row(
        "/vol/" + info.name(),
        status.on() ? "on" : "off",
        status.activity(),
        info.usedBytes(),
        info.savedBytes(),
        Math.round(100.0 * info.savedBytes() / Math.max(1, unsharedBytes)),
        status.lastFinished(),
        progress == null ? null : progress.describe());
  }
}
