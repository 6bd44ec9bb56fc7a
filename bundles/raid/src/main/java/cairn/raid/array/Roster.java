package cairn.raid.array;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.Disk;
import cairn.api.disk.HostFullException;
import cairn.api.node.Events.Severity;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import cairn.raid.format.Superblock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** Brings disks into an array, with the host space that they need. Any thread may call it. */
final class Roster {

  private static final long ZEROED_STRIPES_IN_A_STEP = 65536;

  private final Membership membership;
  private final StripeLocks locks;
  private final Spares spares;
  private final Map<Integer, Long> provisionedStripes = new HashMap<>();

  /** The last holders of the empty places that the administrator has been told about. */
  private final Set<UUID> reportedVacancies = new HashSet<>();

  Roster(Membership membership, StripeLocks locks, Spares spares) {
    this.membership = membership;
    this.locks = locks;
    this.spares = spares;
  }

  /** Labels a disk and clears its edges. */
  static Drive prepare(Disk disk, RaidLevel level, long provisionedStripes) throws IOException {
    disk.deviceWithDeadline().probe();
    disk.label();
    Layout.erase(disk);
    if (!Layout.provision(disk, provisionedStripes)) {
      throw new HostFullException("the host has no room for disk " + disk.name());
    }
    return new Drive(disk, level, false);
  }

  synchronized boolean provision(int group, long stripes) throws IOException {
    membership.checkWritable();
    long from = provisioned(group);
    long to = Math.min(stripes, membership.group(group).stripes());
    if (to <= from) {
      return true;
    }
    AtomicBoolean room = new AtomicBoolean(true);
    List<Drive> drives = membership.group(group).drives();
    membership.onEach(
        drives,
        drive -> {
          if (!drive.hasRoomFor(Layout.offsetBytes(to), drives.size())) {
            room.set(false);
          }
        });
    membership.onEach(
        room.get() ? drives : List.of(),
        drive -> {
          if (!drive.provision(Layout.offsetBytes(from), (to - from) * BLOCK_BYTES)) {
            room.set(false);
          }
        });
    if (room.get()) {
      provisionedStripes.put(group, to);
    }
    return room.get();
  }

  /** Starts a rebuild in every place that wants a spare, if one can be found. */
  synchronized void takeSpares() throws IOException {
    for (Group group : membership.groups()) {
      for (Place place : group.places()) {
        if (place.wantsSpare()) {
          takeSpare(group, place);
        }
      }
    }
  }

  /** Starts to fill a spare, to take over from a disk that serves until then, or is gone. */
  synchronized void replace(String old, String spare) throws IOException {
    membership.checkWritable();
    for (Group group : membership.groups()) {
      for (Place place : group.places()) {
        Drive incoming = place.incoming();
        if (incoming != null && (isHeldBy(place, old) || incoming.name().equals(old))) {
          throw new IOException(
              "disk %s is being rebuilt in that place; wait for it, or fail it first"
                  .formatted(incoming.name()));
        }
        if (isHeldBy(place, old)) {
          Disk disk = spares.reserve(List.of(spare), false).getFirst();
          try {
            checkSize(disk, group);
            bringIn(group, place, disk);
          } finally {
            spares.release(disk);
          }
          return;
        }
      }
    }
    throw new IOException("disk " + old + " is still joining; wait for it, or fail it");
  }

  /** Gives a place to its incoming disk, which is full and flushed, unless that has failed. */
  synchronized boolean promote(int group, Drive target) throws IOException {
    List<Drive> relieved = new ArrayList<>();
    try (var _ = locks.lock(group, 0, membership.group(group).stripes())) {
      membership.change(
          List.of(),
          groups -> Groups.with(groups, group, g -> g.mapPlaces(p -> hand(p, target, relieved))));
    }
    for (Drive old : relieved) {
      old.drop();
      spares.relieve(old.disk());
    }
    return !target.isDropped();
  }

  synchronized void add(List<String> names, boolean force) throws IOException {
    membership.checkWritable();
    if (membership.drives().size() + names.size() > Superblock.MAX_DISKS) {
      throw new IOException("an aggregate has at most " + Superblock.MAX_DISKS + " disks");
    }
    List<Disk> disks = spares.reserve(names, force);
    try {
      Group last = membership.groups().getLast();
      int widening = widening(last, disks);
      List<Drive> drives = new ArrayList<>();
      for (Disk disk : disks) {
        long stripes = drives.size() < widening ? provisioned(last.index()) : 0;
        drives.add(prepare(disk, membership.level(), stripes));
      }
      membership.change(
          drives,
          groups ->
              Groups.append(
                  Groups.with(
                      groups, last.index(), g -> g.withJoining(drives.subList(0, widening))),
                  membership.level(),
                  membership.groupDataDisks(),
                  drives.subList(widening, drives.size())));
      drives.subList(widening, drives.size()).forEach(this::reportJoined);
    } finally {
      disks.forEach(spares::release);
    }
  }

  /**
   * Zeroes some more of a joining disk, so that parity is true with it as without it, and makes it
   * a column at the end. Returns false if no disk is joining.
   */
  boolean stepJoin() throws IOException {
    if (membership.groups().stream().allMatch(group -> group.joining().isEmpty())) {
      return false;
    }
    synchronized (this) {
      for (Group group : membership.groups()) {
        if (!group.joining().isEmpty()) {
          stepJoin(group, group.joining().getFirst());
          break;
        }
      }
    }
    return true;
  }

  private static boolean isHeldBy(Place place, String name) {
    return place.holder().name().equals(name);
  }

  private void stepJoin(Group group, Drive drive) throws IOException {
    long from = group.parities() == 0 ? group.stripes() : drive.filledStripes();
    long to = Math.min(from + ZEROED_STRIPES_IN_A_STEP, group.stripes());
    long provisioned = provisioned(group.index());
    membership.onEach(
        List.of(drive),
        _ -> {
          if (from < to) {
            drive.zero(Layout.offsetBytes(from), (to - from) * BLOCK_BYTES);
          }
          if (to == group.stripes()) {
            if (!Layout.provision(drive.disk(), provisioned)) {
              throw new HostFullException("the host has no room for it");
            }
            drive.flush();
          }
        });
    drive.filledTo(to);
    if (to == group.stripes()) {
      membership.change(
          List.of(),
          groups ->
              drive.isDropped()
                  ? groups
                  : Groups.with(
                      groups, group.index(), g -> g.withColumn(Groups.nextPvbn(groups), drive)));
      reportJoined(drive);
    }
  }

  /**
   * How many of the disks go to the last group. Disks too small for it make groups of their own.
   */
  private int widening(Group last, List<Disk> disks) throws IOException {
    int room = membership.groupDataDisks() - last.columns() - last.joining().size();
    int widening = Math.min(room, disks.size());
    for (Disk disk : disks.subList(0, widening)) {
      if (Layout.stripes(disk) < last.stripes()) {
        if (disks.size() <= last.parities()) {
          checkSize(disk, last);
        }
        widening = 0;
      }
    }
    if (widening < disks.size()) {
      Groups.checkEnough(membership.level(), membership.groupDataDisks(), disks.size() - widening);
    }
    return widening;
  }

  private void takeSpare(Group group, Place place) throws IOException {
    long minBytes = Layout.diskBytes(group.stripes());
    String obstacle = "there is no spare of %d MiB".formatted(Math.ceilDiv(minBytes, 1 << 20));
    UUID awaited = place.current() == null ? place.holder().id() : null;
    while (true) {
      Disk disk = spares.reserveFor(membership.id(), awaited, minBytes).orElse(null);
      if (disk == null) {
        break;
      }
      try {
        bringIn(group, place, disk);
        return;
      } catch (HostFullException e) {
        obstacle = String.valueOf(e.getMessage());
        break;
      } catch (IOException e) {
        membership.checkWritable();
        spares.condemn(disk, String.valueOf(e.getMessage()));
      } finally {
        spares.release(disk);
      }
    }
    if (reportedVacancies.add(place.holder().id())) {
      membership.report(
          Severity.ERROR,
          "raid.rebuild.waiting",
          "disk %s cannot be rebuilt, because %s; the rebuild starts by itself when it can."
              .formatted(place.holder().name(), obstacle));
    }
  }

  private void bringIn(Group group, Place place, Disk disk) throws IOException {
    Drive drive = prepare(disk, membership.level(), provisioned(group.index()));
    UUID holder = place.holder().id();
    membership.change(
        List.of(drive),
        groups ->
            Groups.with(
                groups,
                group.index(),
                g -> g.mapPlaces(p -> p.holder().id().equals(holder) ? p.withIncoming(drive) : p)));
    reportedVacancies.remove(holder);
    membership.report(
        Severity.INFO,
        "raid.rebuild.started",
        "the contents of disk %s are being rebuilt on disk %s."
            .formatted(place.holder().name(), disk.name()));
  }

  private Place hand(Place place, Drive target, List<Drive> relieved) {
    if (!target.equals(place.incoming())) {
      return place;
    }
    Drive old = place.current();
    if (old != null) {
      relieved.add(old);
      if (old.isAiling()) {
        membership.rememberFailure(old.id());
      }
    }
    return Place.of(place.firstPvbn(), target);
  }

  private static void checkSize(Disk disk, Group group) throws IOException {
    if (Layout.stripes(disk) < group.stripes()) {
      throw new IOException(
          "disk %s is too small: the group needs %d MiB"
              .formatted(disk.name(), Math.ceilDiv(Layout.diskBytes(group.stripes()), 1 << 20)));
    }
  }

  private void reportJoined(Drive drive) {
    if (!drive.isDropped()) {
      membership.report(Severity.INFO, "raid.disk.added", "disk " + drive.name() + " has joined.");
    }
  }

  private long provisioned(int group) {
    return provisionedStripes.getOrDefault(group, 0L);
  }
}
