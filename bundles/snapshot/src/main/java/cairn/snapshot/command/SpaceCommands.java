package cairn.snapshot.command;

import cairn.api.node.Scheduler;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.AggregateSnapshotStore;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap list}, {@code snap delta} and {@code snap reclaimable}. */
@Component
public final class SpaceCommands implements CommandSet {
  private static final Parameter<String> NAMES = Parameter.text("NAME", "Snapshots").repeated();

  /**
   * @param exclusiveBytes what deleting it alone would free; null if that cannot be counted
   */
  private record Row(
      String volume,
      String name,
      Instant created,
      @Nullable Long exclusiveBytes,
      long referencedBytes,
      @Nullable Instant lockedUntil,
      Set<String> holds,
      Set<String> clones) {}

  private record AggregateRow(
      String aggregate, String name, Instant created, long referencedBytes) {}

  private record Delta(
      String from, String to, long changedBytes, long freedBytes, Duration elapsed) {}

  private record Reclaimable(int snapshots, long reclaimableBytes) {}

  private final Aggregates aggregates;
  private final SnapshotStore store;
  private final AggregateSnapshotStore aggregateStore;
  private final Scheduler clock;
  private final Lookup lookup;
  private final Parameter<String> volume;
  private final Parameter<String> onlyVolume;
  private final Parameter<String> onlyAggregate;

  @Activate
  public SpaceCommands(
      @Reference Aggregates aggregates,
      @Reference Volumes volumes,
      @Reference SnapshotStore store,
      @Reference AggregateSnapshotStore aggregateStore,
      @Reference Scheduler clock) {
    this.aggregates = aggregates;
    this.store = store;
    this.aggregateStore = aggregateStore;
    this.clock = clock;
    lookup = new Lookup(volumes, store);
    volume = lookup.volumeParameter("A volume");
    onlyVolume = lookup.volumeParameter("Only this volume").optional();
    onlyAggregate =
        Parameter.text("AGGR", "Only this aggregate")
            .optional()
            .completing(this::servingAggregates);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap list", "Show snapshots, what each holds alone, and what protects it")
            .example("snap list vol0")
            .takes(onlyVolume)
            .lists(Row.class, this::list),
        Command.named("snap list -A", "Show the snapshots of aggregates")
            .example("snap list -A aggr0")
            .takes(onlyAggregate)
            .lists(AggregateRow.class, this::listOfAggregates),
        Command.named("snap delta", "Show how much changed from each snapshot to the next")
            .example("snap delta vol0")
            .takes(volume)
            .streams(Delta.class, this::deltas),
        Command.named("snap reclaimable", "Show what deleting some snapshots together would free")
            .example("snap reclaimable vol0 monday tuesday")
            .takes(volume, NAMES)
            .shows(Reclaimable.class, this::reclaimable));
  }

  private List<Row> list(Invocation call) throws CommandException {
    List<VolumeInfo> chosen =
        call.has(onlyVolume)
            ? List.of(lookup.volume(call.get(onlyVolume)))
            : lookup.volumes().list();
    Set<String> synced = new HashSet<>();
    List<Row> rows = new ArrayList<>();
    for (VolumeInfo info : chosen) {
      List<Snapshot> snapshots = store.list(info.root().volumeId());
      Map<Long, Long> exclusive =
          snapshots.isEmpty() ? Map.of() : exclusiveBytes(info, synced, call);
      snapshots.forEach(snapshot -> rows.add(row(info, snapshot, exclusive.get(snapshot.id()))));
    }
    return rows;
  }

  /** The names are needed most when the volume is damaged, so that is no reason to refuse them. */
  private Map<Long, Long> exclusiveBytes(VolumeInfo info, Set<String> synced, Invocation call) {
    try {
      if (synced.add(info.aggregate())) {
        aggregates.sync(info.aggregate());
      }
      return store.exclusiveBytes(info.root().volumeId());
    } catch (StorageException failure) {
      call.progress("cannot count the space of " + info.name() + ": " + failure.getMessage());
      return Map.of();
    }
  }

  private Row row(VolumeInfo info, Snapshot snapshot, @Nullable Long exclusiveBytes) {
    Instant until = snapshot.lockedUntil();
    return new Row(
        info.name(),
        snapshot.name(),
        snapshot.created(),
        exclusiveBytes,
        snapshot.referencedBytes(),
        until != null && until.isAfter(clock.now()) ? until : null,
        new TreeSet<>(snapshot.holds()),
        snapshot.clones());
  }

  private List<AggregateRow> listOfAggregates(Invocation call) {
    List<AggregateRow> rows = new ArrayList<>();
    for (String name : call.find(onlyAggregate).map(List::of).orElseGet(this::servingAggregates)) {
      for (Snapshot snapshot : aggregateStore.list(name)) {
        rows.add(
            new AggregateRow(
                name, snapshot.name(), snapshot.created(), snapshot.referencedBytes()));
      }
    }
    return rows;
  }

  private List<String> servingAggregates() {
    return aggregates.list().stream()
        .filter(info -> info.problem() == null)
        .map(AggregateInfo::name)
        .toList();
  }

  private Stream<Delta> deltas(Invocation call) throws CommandException {
    VolumeInfo info = lookup.volume(call.get(volume));
    aggregates.sync(info.aggregate());
    long volumeId = info.root().volumeId();
    List<Snapshot> all = store.list(volumeId);
    return IntStream.range(0, all.size())
        .mapToObj(at -> delta(volumeId, all.get(at), at + 1 < all.size() ? all.get(at + 1) : null));
  }

  private Delta delta(long volumeId, Snapshot from, @Nullable Snapshot to) {
    Set<Long> before = Set.of(from.id());
    Set<Long> after = Set.of(to == null ? SnapshotStore.LIVE : to.id());
    Duration elapsed = Duration.between(from.created(), to == null ? clock.now() : to.created());
    return new Delta(
        from.name(),
        to == null ? "(live)" : to.name(),
        store.countBytes(volumeId, after, before),
        store.countBytes(volumeId, before, after),
        elapsed.isNegative() ? Duration.ZERO : elapsed);
  }

  private Reclaimable reclaimable(Invocation call) throws CommandException {
    VolumeInfo info = lookup.volume(call.get(volume));
    Set<Long> going = lookup.ids(info, call.all(NAMES));
    aggregates.sync(info.aggregate());
    Set<Long> staying = new HashSet<>(Set.of(SnapshotStore.LIVE));
    store.list(info.root().volumeId()).forEach(snapshot -> staying.add(snapshot.id()));
    staying.removeAll(going);
    return new Reclaimable(going.size(), store.countBytes(info.root().volumeId(), going, staying));
  }
}
