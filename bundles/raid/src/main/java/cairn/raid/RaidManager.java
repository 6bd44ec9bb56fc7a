package cairn.raid;

import cairn.api.disk.Disk;
import cairn.api.disk.Disks;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.RaidService;
import cairn.raid.DiskUse.State;
import cairn.raid.array.Assembly;
import cairn.raid.array.Fanout;
import cairn.raid.array.OpenArray;
import cairn.raid.format.Layout;
import cairn.raid.format.Superblock;
import cairn.raid.format.Superblocks;
import cairn.raid.parity.Parity;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * The arrays and spares on a set of disks. Any thread may call it. Opening, making and destroying
 * take turns; nothing else waits for them.
 */
public final class RaidManager implements RaidService {
  private static final int MAX_NAME_CHARACTERS = 255;

  private final Disks disks;
  private final Scheduler scheduler;
  private final int groupDataDisks;
  private final Catalog catalog;
  private final Assembly assembly;
  private final Reclaim reclaim;

  /** The groups of a new array have at most {@code groupDataDisks} data disks each. */
  public RaidManager(Disks disks, Scheduler scheduler, Events events, int groupDataDisks) {
    if (groupDataDisks < 1 || groupDataDisks > Parity.MAX_DATA) {
      throw new IllegalArgumentException("a group cannot have " + groupDataDisks + " data disks");
    }
    this.disks = disks;
    this.scheduler = scheduler;
    this.groupDataDisks = groupDataDisks;
    this.catalog = new Catalog(disks, scheduler, events);
    this.assembly = new Assembly(scheduler, events, catalog, catalog::closed);
    this.reclaim = new Reclaim(catalog);
  }

  @Override
  public synchronized List<Found> find() throws IOException {
    disks.rescan();
    catalog.readIdleDisks();
    return catalog.arrays().stream().map(array -> new Found(array.array(), array.name())).toList();
  }

  @Override
  public List<String> spares() {
    return uses().stream()
        .filter(use -> use.state() == State.SPARE)
        .map(use -> use.disk().name())
        .toList();
  }

  @Override
  public synchronized RaidArray open(UUID id, boolean readOnly) throws IOException {
    disks.rescan();
    Superblock newest = closedArray(id);
    OpenArray array = assembly.open(newest, catalog.stampsOf(id), readOnly);
    catalog.opened(array);
    if (!readOnly) {
      catalog.reportDiverged(catalog.uses());
    }
    return array;
  }

  @Override
  public synchronized byte[] root(UUID id) throws IOException {
    disks.rescan();
    Superblock newest = closedArray(id);
    Assembly.checkCanOpen(newest, catalog.stampsOf(id));
    return newest.root().clone();
  }

  @Override
  public synchronized RaidArray create(
      UUID id, String name, RaidLevel level, List<String> names, boolean force, byte[] root)
      throws IOException {
    if (name.length() > MAX_NAME_CHARACTERS) {
      throw new IOException("a name has at most " + MAX_NAME_CHARACTERS + " characters");
    }
    List<Disk> chosen = catalog.reserve(names, force);
    try {
      if (catalog.arrays().stream().anyMatch(array -> array.array().equals(id))) {
        throw new IOException("there is an aggregate with id " + id + " already");
      }
      OpenArray array =
          assembly.create(id, name, level, groupDataDisks, chosen, OpenArray.checkedRoot(root));
      catalog.opened(array);
      return array;
    } finally {
      chosen.forEach(catalog::release);
    }
  }

  /** One void superblock that outranks the others ends the array; the rest is tidying. */
  @Override
  public synchronized void destroy(UUID id) throws IOException {
    Superblock newest = closedArray(id);
    Map<Disk, Superblock> stamps = catalog.stampsOf(id);
    // A disk that has left and been put to another use is not written to.
    stamps.entrySet().removeIf(stamp -> isReused(stamp.getKey(), stamp.getValue(), newest));
    List<Disk> voided = new ArrayList<>();
    IOException failure = new IOException("no disk of " + newest.name() + " is attached");
    for (Disk disk : stamps.keySet()) {
      try {
        Superblocks.stamp(disk, Superblock.ofNothing(id, newest.sequence() + 1, List.of()));
        Superblocks.stamp(disk, Superblock.ofNothing(id, newest.sequence() + 2, List.of()));
        voided.add(disk);
      } catch (IOException e) {
        failure = e;
      }
    }
    if (voided.isEmpty()) {
      throw failure;
    }
    catalog.readIdleDisks();
    voided.forEach(catalog::relieve);
    sparesChanged();
  }

  /** Stops using a disk. It refuses if that would lose data. */
  public void failDisk(String name) throws IOException {
    Disk disk = checkCanFail(name).disk();
    Optional<OpenArray> user = catalog.userOf(disk);
    if (user.isPresent()) {
      user.get().fail(disk);
      return;
    }
    catalog.reserve(List.of(name), false);
    try {
      UUID id = disk.label();
      Superblock mark = Superblock.ofNothing(id, 1, List.of(id));
      Layout.erase(disk);
      Superblocks.stamp(disk, mark);
      catalog.restamped(disk, Optional.of(mark));
    } finally {
      catalog.release(disk);
    }
  }

  /** Makes a spare of a disk that has failed, unless an aggregate may need what it holds. */
  public void unfailDisk(String name) throws IOException {
    disks.rescan();
    reclaim.unfail(name);
    sparesChanged();
  }

  /** Erases a disk that has served apart from the rest of its aggregate. */
  public void reuseDisk(String name) throws IOException {
    reclaim.reuse(name);
    sparesChanged();
  }

  /** Starts to copy or rebuild a disk onto a spare. The old disk, if it works, becomes a spare. */
  public void replaceDisk(String old, String spare) throws IOException {
    catalog.readNewDisks();
    Optional<OpenArray> user =
        disks.all().stream()
            .filter(disk -> disk.name().equals(old))
            .findFirst()
            .flatMap(catalog::userOf)
            .or(() -> catalog.openArrays().stream().filter(a -> a.hasPlaceOf(old)).findFirst());
    if (user.isEmpty()) {
      throw new IOException(
          "disk %s is in no aggregate that is online: it %s"
              .formatted(old, catalog.use(old).explain()));
    }
    user.get().replace(old, spare);
  }

  /**
   * Notices disks that have gone, gives new spares to the arrays that need them, and starts the
   * scrubs that are due. To be called every few seconds.
   *
   * @param scrubInterval zero for no scheduled scrubs
   */
  public void patrol(Duration scrubInterval) {
    List<Runnable> rounds = new ArrayList<>();
    catalog.openArrays().forEach(array -> rounds.add(() -> array.patrol(scrubInterval)));
    List<DiskUse> uses = uses();
    catalog.reportDiverged(uses);
    for (DiskUse use : uses) {
      if (use.state() == State.SPARE) {
        rounds.add(() -> probeSpare(use.disk()));
      }
    }
    Fanout.each(scheduler, rounds, Runnable::run);
  }

  List<DiskUse> uses() {
    catalog.readNewDisks();
    return catalog.uses();
  }

  List<OpenArray> openArrays() {
    return catalog.openArrays();
  }

  void sparesChanged() {
    catalog.openArrays().forEach(OpenArray::lookForSpares);
  }

  DiskUse checkCanFail(String name) throws IOException {
    DiskUse use = catalog.use(name);
    Optional<OpenArray> user = catalog.userOf(use.disk());
    if (user.isPresent()) {
      user.get().checkCanSpare(use.disk());
    } else if (use.state() != State.SPARE) {
      throw new IOException("disk " + name + " is not in service: it " + use.explain());
    }
    return use;
  }

  DiskUse checkCanReuse(String name) throws IOException {
    return reclaim.checkCanReuse(name);
  }

  private void probeSpare(Disk disk) {
    try {
      disk.deviceWithDeadline().probe();
    } catch (IOException e) {
      catalog.condemn(disk, String.valueOf(e.getMessage()));
    }
  }

  private static boolean isReused(Disk disk, Superblock borne, Superblock newest) {
    return disk.contents().hasForeignData()
        && borne.sequence() < newest.sequence()
        && disk.id().filter(newest::reliesOn).isEmpty();
  }

  private Superblock closedArray(UUID id) throws IOException {
    if (catalog.openArray(id).isPresent()) {
      throw new IOException("the aggregate is open");
    }
    catalog.readIdleDisks();
    return catalog.arrays().stream()
        .filter(array -> array.array().equals(id))
        .findFirst()
        .orElseThrow(() -> new IOException("no attached disk belongs to aggregate " + id));
  }
}
