package cairn.raid;

import cairn.api.disk.Disk;
import cairn.api.disk.Disks;
import cairn.api.node.Events;
import cairn.raid.DiskUse.State;
import cairn.raid.array.Fanout;
import cairn.raid.array.OpenArray;
import cairn.raid.array.Spares;
import cairn.raid.format.Layout;
import cairn.raid.format.Superblock;
import cairn.raid.format.Superblocks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What each disk is used for. Any thread may call it, and its monitor is never held during I/O. */
final class Catalog implements Spares {
  private final Disks disks;
  private final Executor executor;
  private final Events events;

  /** What was last read from each disk. Empty for one with no superblock. */
  private final Map<Disk, Optional<Superblock>> stamps = new HashMap<>();

  private final Map<UUID, OpenArray> open = new LinkedHashMap<>();
  private final Set<Disk> reserved = new HashSet<>();
  private final Set<Disk> broken = new HashSet<>();
  private final Set<Disk> reportedAsDiverged = new HashSet<>();

  Catalog(Disks disks, Executor executor, Events events) {
    this.disks = disks;
    this.executor = executor;
    this.events = events;
  }

  /** Reads the superblocks of all the disks that no open array uses. */
  void readIdleDisks() {
    read(disk -> !reserved.contains(disk) && userOf(disk).isEmpty());
  }

  /** Reads those of the disks that have been attached since the last look. */
  void readNewDisks() {
    read(disk -> !stamps.containsKey(disk));
  }

  synchronized List<DiskUse> uses() {
    List<Superblock> arrays = arrays();
    return disks.all().stream().map(disk -> useOf(disk, arrays)).toList();
  }

  DiskUse use(String name) throws IOException {
    readNewDisks();
    return find(uses(), name);
  }

  /** The newest superblock of each array, open or not. */
  synchronized List<Superblock> arrays() {
    Map<UUID, Superblock> newest = new LinkedHashMap<>();
    open.forEach((id, array) -> newest.put(id, array.describe()));
    for (Disk disk : disks.all()) {
      stampOf(disk)
          .filter(stamp -> !open.containsKey(stamp.array()) && userOf(disk).isEmpty())
          .ifPresent(
              stamp ->
                  newest.merge(
                      stamp.array(), stamp, (a, b) -> b.sequence() > a.sequence() ? b : a));
    }
    return newest.values().stream().filter(array -> array.kind() == Superblock.Kind.ARRAY).toList();
  }

  /** The disks that bear a superblock of an array, in the order of their names. */
  synchronized Map<Disk, Superblock> stampsOf(UUID array) {
    Map<Disk, Superblock> found = new LinkedHashMap<>();
    for (Disk disk : disks.all()) {
      stampOf(disk)
          .filter(stamp -> stamp.array().equals(array))
          .filter(_ -> !reserved.contains(disk) && userOf(disk).isEmpty())
          .ifPresent(stamp -> found.put(disk, stamp));
    }
    return found;
  }

  synchronized List<OpenArray> openArrays() {
    return List.copyOf(open.values());
  }

  synchronized Optional<OpenArray> openArray(UUID id) {
    return Optional.ofNullable(open.get(id));
  }

  synchronized Optional<OpenArray> userOf(Disk disk) {
    return open.values().stream().filter(array -> array.uses(disk)).findFirst();
  }

  synchronized void opened(OpenArray array) {
    open.put(array.id(), array);
    disks.all().stream().filter(array::uses).forEach(disk -> stamps.put(disk, Optional.empty()));
  }

  synchronized void closed(OpenArray array) {
    if (open.remove(array.id(), array)) {
      Optional<Superblock> last = Optional.of(array.describe());
      disks.all().stream().filter(array::uses).forEach(disk -> stamps.put(disk, last));
      if (!array.isSettled()) {
        // Only the disks can say which membership they have, so they are read again.
        stamps.keySet().removeIf(disk -> disk.id().filter(array::claims).isPresent());
      }
    }
  }

  /** Tells the administrator, once, of each disk that has diverged. */
  void reportDiverged(List<DiskUse> uses) {
    List<DiskUse> diverged = uses.stream().filter(use -> use.state() == State.DIVERGED).toList();
    List<DiskUse> fresh;
    synchronized (this) {
      reportedAsDiverged.retainAll(diverged.stream().map(DiskUse::disk).toList());
      fresh = diverged.stream().filter(use -> !reportedAsDiverged.contains(use.disk())).toList();
      fresh.forEach(use -> reportedAsDiverged.add(use.disk()));
    }
    for (DiskUse use : fresh) {
      String name = use.disk().name();
      events.report(
          Events.Severity.ERROR,
          "raid.disk.diverged",
          "Disk %s %s; it is left alone until you run 'disk reuse %s -f'."
              .formatted(name, use.explain(), name));
    }
  }

  /** Reserves a disk that is in a given state, whatever that is. */
  synchronized boolean reserveIf(Disk disk, State state) {
    return useOf(disk, arrays()).state() == state && reserved.add(disk);
  }

  /** Reads a disk's newest superblock, and records it and that the disk works. */
  Optional<Superblock> reread(Disk disk) throws IOException {
    Optional<Superblock> stamp = disk.id().isPresent() ? Superblocks.read(disk) : Optional.empty();
    restamped(disk, stamp);
    return stamp;
  }

  /** Records that a disk's superblocks have been replaced, and that it works. */
  synchronized void restamped(Disk disk, Optional<Superblock> stamp) {
    stamps.put(disk, stamp);
    broken.remove(disk);
  }

  @Override
  public Optional<Disk> reserveFor(UUID array, @Nullable UUID lastHolder, long minBytes) {
    readNewDisks();
    synchronized (this) {
      Optional<Disk> chosen =
          uses().stream()
              .filter(use -> use.state() == State.SPARE || hasReturned(use, array, lastHolder))
              .map(DiskUse::disk)
              .filter(disk -> disk.sizeBytes() >= minBytes)
              .min(
                  Comparator.comparing((Disk disk) -> !hasId(disk, lastHolder))
                      .thenComparingLong(Disk::sizeBytes));
      chosen.ifPresent(reserved::add);
      return chosen;
    }
  }

  @Override
  public List<Disk> reserve(List<String> names, boolean force) throws IOException {
    if (names.isEmpty() || names.size() > Superblock.MAX_DISKS) {
      throw new IOException("name between 1 and " + Superblock.MAX_DISKS + " disks");
    }
    readNewDisks();
    synchronized (this) {
      List<DiskUse> uses = uses();
      List<Disk> chosen = new ArrayList<>();
      for (String name : names) {
        DiskUse use = find(uses, name);
        if (use.state() != State.SPARE && !(force && use.state() == State.FOREIGN)) {
          throw new IOException("disk " + name + " " + use.explain());
        }
        if (chosen.stream().anyMatch(other -> isSame(other, use.disk()))) {
          throw new IOException("disk " + name + " is named twice, or is a copy of another");
        }
        chosen.add(use.disk());
      }
      reserved.addAll(chosen);
      return chosen;
    }
  }

  @Override
  public synchronized void release(Disk disk) {
    if (userOf(disk).isPresent()) {
      stamps.put(disk, Optional.empty());
    }
    reserved.remove(disk);
  }

  @Override
  public void relieve(Disk disk) {
    if (reserveIf(disk, State.SPARE)) {
      try {
        Layout.erase(disk);
        restamped(disk, Optional.empty());
      } catch (IOException e) {
        condemn(disk, String.valueOf(e.getMessage()));
      } finally {
        release(disk);
      }
    }
  }

  @Override
  public void condemn(Disk disk, String reason) {
    synchronized (this) {
      broken.add(disk);
    }
    events.report(
        Events.Severity.WARNING,
        "raid.spare.failed",
        "Spare disk %s has failed (%s); replace it.".formatted(disk.name(), reason));
  }

  private void read(Predicate<Disk> wanted) {
    List<Disk> chosen;
    synchronized (this) {
      List<Disk> all = disks.all();
      stamps.keySet().retainAll(all);
      broken.retainAll(all);
      chosen = all.stream().filter(wanted).toList();
    }
    Fanout.each(executor, chosen, this::read);
  }

  private void read(Disk disk) {
    try {
      reread(disk);
    } catch (IOException e) {
      synchronized (this) {
        stamps.put(disk, Optional.empty());
        broken.add(disk);
      }
    }
  }

  private DiskUse useOf(Disk disk, List<Superblock> arrays) {
    Optional<OpenArray> user = userOf(disk);
    if (user.isPresent() || reserved.contains(disk) || !stamps.containsKey(disk)) {
      return new DiskUse(disk, State.MEMBER, user.map(OpenArray::describe).orElse(null));
    }
    UUID id = disk.id().orElse(null);
    for (Superblock array : arrays) {
      if (stampOf(disk).filter(stamp -> stamp.divergesFrom(array)).isPresent()) {
        return new DiskUse(disk, State.DIVERGED, array);
      }
    }
    for (Superblock array : arrays) {
      if (id != null && array.failedDisks().contains(id)) {
        return new DiskUse(disk, State.FAILED, array);
      }
    }
    if (broken.contains(disk)
        || disk.contents() == Disk.Contents.UNREADABLE
        || (id != null
            && stampOf(disk).filter(stamp -> stamp.failedDisks().contains(id)).isPresent())) {
      return new DiskUse(disk, State.FAILED, null);
    }
    boolean foreign = disk.contents().hasForeignData();
    // The array whose superblock the disk bears has the better claim.
    Optional<UUID> borne = stampOf(disk).map(Superblock::array);
    return arrays.stream()
        .filter(array -> id != null && claims(array, id))
        .filter(array -> id != null && (!foreign || array.reliesOn(id)))
        .max(Comparator.comparing(array -> borne.equals(Optional.of(array.array()))))
        .map(a -> new DiskUse(disk, open.containsKey(a.array()) ? State.STALE : State.OFFLINE, a))
        .orElseGet(() -> new DiskUse(disk, foreign ? State.FOREIGN : State.SPARE, null));
  }

  private boolean claims(Superblock array, UUID disk) {
    OpenArray running = open.get(array.array());
    return running == null ? array.claims(disk) : running.claims(disk);
  }

  private Optional<Superblock> stampOf(Disk disk) {
    return stamps.getOrDefault(disk, Optional.empty());
  }

  private static boolean hasReturned(DiskUse use, UUID array, @Nullable UUID lastHolder) {
    Superblock claimant = use.array();
    return use.state() == State.STALE
        && claimant != null
        && claimant.array().equals(array)
        && hasId(use.disk(), lastHolder);
  }

  private static boolean hasId(Disk disk, @Nullable UUID id) {
    return disk.id().filter(own -> own.equals(id)).isPresent();
  }

  private static boolean isSame(Disk one, Disk other) {
    return one.equals(other) || (one.id().isPresent() && one.id().equals(other.id()));
  }

  private static DiskUse find(List<DiskUse> uses, String name) throws IOException {
    return uses.stream()
        .filter(use -> use.disk().name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IOException("there is no disk named " + name + "; see disk list"));
  }
}
