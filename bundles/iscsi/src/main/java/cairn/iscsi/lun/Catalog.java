package cairn.iscsi.lun;

import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.iscsi.scsi.LogicalUnit;
import cairn.iscsi.transport.Names;
import cairn.iscsi.transport.Secrets;
import cairn.iscsi.transport.Target;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.LoggerFactory;

/**
 * The mapped LUNs and the filer's configuration. The methods of {@link Target} take no lock. The
 * others take turns and may wait for a disk; a command holds this object's lock to use several.
 */
@Component(immediate = true, service = Catalog.class)
public final class Catalog implements Target {
  private static final Duration REFRESH = Duration.ofSeconds(1);
  private static final String NAME_PREFIX = "iqn.2026-01.local.cairn:";
  private static final int PATIENCE_SECONDS = 10;

  private final Services services;
  private final NodeSettings node;
  private final String madeUpName =
      NAME_PREFIX + HexFormat.of().toHexDigits(new SecureRandom().nextLong());
  private final Map<Handle, MappedLun> luns = new LinkedHashMap<>();
  private volatile Map<String, Map<Integer, LogicalUnit>> views = Map.of();

  /**
   * What the views were made from: the settings of each volume, the LUNs, and the node's settings.
   */
  private Map<Long, Map<String, String>> sources = Map.of();

  private List<MappedLun> served = List.of();
  private Map<String, String> nodeSource = Map.of();
  private boolean stopped;

  /** The writes that were under way when a LUN was unmapped, until they are seen to have ended. */
  private final Map<Handle, CompletableFuture<?>> stragglers = new HashMap<>();

  private volatile Function<String, CompletableFuture<?>> sessionEnder =
      _ -> CompletableFuture.completedFuture(null);

  @Activate
  public Catalog(
      @Reference FileService files,
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference NodeSettings node,
      @Reference Scheduler scheduler,
      @Reference Events events) {
    services = new Services(files, volumes, settings, scheduler, events);
    this.node = node;
    refresh();
    scheduler.schedule(REFRESH, this::keepFresh);
  }

  @Deactivate
  public synchronized void stop() {
    stopped = true;
  }

  @Override
  public String nodeName() {
    return configuration().nodeNameOr(madeUpName);
  }

  @Override
  public @Nullable Secrets secrets(String initiator) {
    return configuration().secrets(initiator);
  }

  @Override
  public Map<Integer, LogicalUnit> units(String initiator) {
    return views.getOrDefault(initiator, Map.of());
  }

  public Services services() {
    return services;
  }

  public Configuration configuration() {
    return new Configuration(node.get());
  }

  /** Hears from the transport how to end an initiator's sessions. */
  public void endSessionsBy(Function<String, CompletableFuture<?>> ender) {
    sessionEnder = ender;
  }

  /** Ends an initiator's sessions, and waits for their writes. */
  public void endSessions(String initiator) {
    requireEnded(List.of(sessionEnder.apply(initiator)));
  }

  /** Refuses while there may be maps that cannot be seen, and so cannot be checked against. */
  public void requireAllKnown() {
    if (!services.volumes().allKnown()) {
      throw new StorageException(
          "an aggregate that does not serve may have mapped LUNs; see 'aggr status'");
    }
  }

  /** Refuses while a write from before the LUN was unmapped could still land. */
  public synchronized void requireNoStraggler(Handle file) {
    stragglers.values().removeIf(CompletableFuture::isDone);
    if (stragglers.containsKey(file)) {
      throw new StorageException(
          "writes from before the LUN was unmapped are still under way; see 'aggr status'");
    }
  }

  /** Catches up with the volumes, and looks at every mapped file. */
  public synchronized void refresh() {
    update();
    await(luns.values().stream().map(MappedLun::probe).toList());
    update();
  }

  /** The id in each igroup of every mapped LUN that exists. */
  public synchronized Map<Handle, SortedMap<String, Integer>> maps() {
    Map<Handle, SortedMap<String, Integer>> maps = new LinkedHashMap<>();
    served.forEach(lun -> maps.put(lun.file(), new TreeMap<>(lun.ids())));
    return maps;
  }

  public synchronized Optional<LogicalUnit> unit(Handle file) {
    return Optional.ofNullable(luns.get(file)).map(MappedLun::unit);
  }

  /** Changes the configuration durably. An initiator that loses a LUN has stopped on return. */
  public synchronized void configure(UnaryOperator<Configuration> change) {
    node.update(old -> change.apply(new Configuration(old)).settings());
    update();
    requireEnded(served.stream().map(lun -> lun.unit().settled()).toList());
  }

  /** Replaces a LUN's maps durably. An initiator that loses it has stopped on return. */
  public synchronized void setMaps(Handle file, Map<String, Integer> ids) {
    MappedLun before = luns.get(file);
    Set<String> oldIgroups = before == null ? Set.of() : before.ids().keySet();
    services.settings().update(file.volumeId(), old -> LunSettings.withMaps(old, file, ids));
    refresh();
    if (before != null && !ids.keySet().containsAll(oldIgroups)) {
      CompletableFuture<?> settled = before.unit().settled();
      stragglers.values().removeIf(CompletableFuture::isDone);
      stragglers.put(file, settled);
      requireEnded(List.of(settled));
    }
  }

  /**
   * Forgets the maps of files that a restore has taken away. They are kept until they could be in
   * the way, because another restore may bring the files back.
   */
  public synchronized void dropMapsOfMissingFiles() {
    for (MappedLun lun : List.copyOf(luns.values())) {
      if (lun.isMissing() && sources.containsKey(lun.file().volumeId())) {
        setMaps(lun.file(), Map.of());
      }
    }
  }

  private synchronized void keepFresh() {
    if (stopped) {
      return;
    }
    try {
      update();
      luns.values().forEach(MappedLun::poll);
    } catch (RuntimeException failure) {
      LoggerFactory.getLogger(Catalog.class).error("Cannot refresh the LUNs", failure);
    }
    services.scheduler().schedule(REFRESH, this::keepFresh);
  }

  private void update() {
    keepName();
    boolean allKnown = services.volumes().allKnown();
    Map<Long, Map<String, String>> now = new HashMap<>();
    for (VolumeInfo volume : services.volumes().list()) {
      now.put(volume.root().volumeId(), services.settings().get(volume.root().volumeId()));
    }
    Map<String, String> nodeNow = node.get();
    boolean changed = !now.equals(sources) || !nodeNow.equals(nodeSource);
    sources = now;
    nodeSource = nodeNow;
    readMaps(changed, allKnown && services.volumes().allKnown());
    List<MappedLun> present = luns.values().stream().filter(lun -> !lun.isMissing()).toList();
    if (changed || !present.equals(served)) {
      served = present;
      Map<LogicalUnit, Map<String, Integer>> maps = new HashMap<>();
      present.forEach(lun -> maps.put(lun.unit(), lun.ids()));
      views = Views.of(maps, new Configuration(nodeNow).igroups(), views, this::reportClash);
      for (LogicalUnit unit : maps.keySet()) {
        unit.releaseUnless(port -> units(Names.ofPort(port)).containsValue(unit));
      }
    }
  }

  private void reportClash(String initiator, int id) {
    services
        .events()
        .report(
            Events.Severity.ERROR,
            "iscsi.map.clash",
            "%s has two LUNs with id %d, and gets neither until one is unmapped; see 'lun show'."
                .formatted(initiator, id));
  }

  /** While an aggregate is away its LUNs stay, and say that they are not ready. */
  private void readMaps(boolean changed, boolean allKnown) {
    if (allKnown) {
      luns.keySet().removeIf(file -> !sources.containsKey(file.volumeId()));
    }
    if (!changed) {
      return;
    }
    Map<Handle, SortedMap<String, Integer>> maps = new HashMap<>();
    sources.forEach((id, settings) -> maps.putAll(LunSettings.maps(id, settings)));
    for (MappedLun lun : List.copyOf(luns.values())) {
      if (sources.containsKey(lun.file().volumeId()) && !maps.containsKey(lun.file())) {
        luns.remove(lun.file());
        lun.unit().reset();
      }
    }
    maps.forEach((file, ids) -> luns.computeIfAbsent(file, this::open).setIds(ids));
  }

  private MappedLun open(Handle file) {
    var lun = new MappedLun(services, file, sources.getOrDefault(file.volumeId(), Map.of()));
    lun.poll();
    return lun;
  }

  /** A filer names itself as soon as an aggregate can keep the name. */
  private void keepName() {
    try {
      if (!configuration().hasNodeName()) {
        node.update(
            old -> {
              var stored = new Configuration(old);
              return stored.withNodeName(stored.nodeNameOr(madeUpName)).settings();
            });
      }
    } catch (StorageException refused) {
      LoggerFactory.getLogger(Catalog.class).debug("No name is kept: {}", refused.getMessage());
    }
  }

  private static void requireEnded(Collection<? extends CompletableFuture<?>> writes) {
    if (!await(writes)) {
      throw new StorageException(
          "the change is made, but writes from before it are still under way; see 'aggr status'");
    }
  }

  /** A stalled aggregate holds up the LUNs of the others for only so long; then this is false. */
  private static boolean await(Collection<? extends CompletableFuture<?>> work) {
    return CompletableFuture.allOf(work.toArray(CompletableFuture<?>[]::new))
        .thenApply(_ -> true)
        .completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS)
        .join();
  }
}
