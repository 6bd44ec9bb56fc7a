package cairn.raid.array;

import cairn.api.disk.Disk;
import cairn.api.node.Events;
import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Layout;
import cairn.raid.format.Superblock;
import cairn.raid.format.Superblock.GroupEntry;
import cairn.raid.format.Superblock.Holder;
import cairn.raid.format.Superblock.PlaceEntry;
import cairn.raid.format.Superblock.ScrubMark;
import cairn.raid.format.Superblock.Standing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes an array, or puts one together from the superblocks of its disks.
 *
 * @param onClose told of each array that closes
 */
public record Assembly(
    Scheduler scheduler, Events events, Spares spares, Consumer<OpenArray> onClose) {

  /** The first superblock is void, so that until one disk has the second, all are still spares. */
  public OpenArray create(
      UUID id, String name, RaidLevel level, int groupDataDisks, List<Disk> disks, byte[] root)
      throws IOException {
    Groups.checkEnough(level, groupDataDisks, disks.size());
    Superblock first =
        new Superblock(
            Superblock.Kind.VOID,
            id,
            1,
            name,
            level,
            groupDataDisks,
            0,
            List.of(),
            List.of(),
            ScrubMark.idle(scheduler.now().getEpochSecond()),
            root);
    List<Drive> drives = new ArrayList<>();
    for (Disk disk : disks) {
      drives.add(Roster.prepare(disk, level, 0));
      drives.getLast().stamp(first);
    }
    List<Group> groups = Groups.append(List.of(), level, groupDataDisks, drives);
    Membership membership = new Membership(first, groups, false, scheduler, events);
    // Twice, so that every disk has both slots filled and none depends on a single record.
    membership.commit();
    membership.commit();
    return new OpenArray(membership, spares, onClose);
  }

  /**
   * Opens an array.
   *
   * @param stamps each disk that has a superblock of it, with its newest
   */
  public OpenArray open(Superblock newest, Map<Disk, Superblock> stamps, boolean readOnly)
      throws IOException {
    Muster muster = new Muster(newest, stamps, readOnly);
    Membership membership = new Membership(newest, muster.groups(), readOnly, scheduler, events);
    if (readOnly) {
      JournalReplay.run(membership);
    } else {
      // First bring every disk level, or the next superblock would leave one two behind.
      membership.onEach(
          membership.drives(),
          drive -> {
            drive.disk().label();
            Layout.provision(drive.disk(), 0);
            drive.stamp(newest);
          });
      // Two superblocks outrank one that reached only a disk that is absent now.
      membership.commit();
      if (!muster.absentees.isEmpty()) {
        membership.commit();
      }
      JournalReplay.run(membership);
      membership.commit();
    }
    muster.absentees.forEach(event -> event.accept(membership));
    return new OpenArray(membership, spares, onClose);
  }

  /** Refuses as {@link #open} would if too many disks are missing, and touches none. */
  public static void checkCanOpen(Superblock newest, Map<Disk, Superblock> stamps)
      throws IOException {
    new Muster(newest, stamps, true).groups();
  }

  private static void checkMargin(Superblock array, Group group) throws IOException {
    if (group.margin() < 0) {
      throw new IOException(
          "aggregate %s cannot start: group %d can do without %d disks, and lacks %s; bring them back"
              .formatted(
                  array.name(),
                  group.index(),
                  group.parities(),
                  group.places().stream()
                      .filter(place -> place.current() == null)
                      .map(place -> place.holder().name())
                      .collect(Collectors.joining(", "))));
    }
  }

  /** Matches disks to places. */
  private static final class Muster {
    private final Superblock newest;
    private final Map<Disk, Superblock> stamps;
    private final boolean readOnly;
    private final List<Consumer<Membership>> absentees = new ArrayList<>();

    Muster(Superblock newest, Map<Disk, Superblock> stamps, boolean readOnly) {
      this.newest = newest;
      this.stamps = stamps;
      this.readOnly = readOnly;
    }

    List<Group> groups() throws IOException {
      List<Group> groups = new ArrayList<>();
      for (GroupEntry entry : newest.groups()) {
        groups.add(group(groups.size(), entry));
        checkMargin(newest, groups.getLast());
      }
      return List.copyOf(groups);
    }

    private Group group(int index, GroupEntry entry) {
      List<Drive> joining =
          entry.joining().stream()
              .map(id -> enlist(id, "that was joining"))
              .filter(Objects::nonNull)
              .toList();
      List<Place> places = entry.places().stream().map(this::place).toList();
      return new Group(index, entry.stripes(), newest.level().parityDisks(), places, joining);
    }

    private Place place(PlaceEntry entry) {
      Holder holder = entry.holder();
      Drive current = null;
      if (holder.standing() == Standing.TRUSTED) {
        current = enlist(holder.id(), holder.name());
        holder = current != null ? current.asHolder() : holder.with(Standing.MISSING);
      }
      UUID incomingId = entry.incoming();
      Drive incoming =
          incomingId == null ? null : enlist(incomingId, "that was to replace " + holder.name());
      if (incoming != null) {
        incoming.filledTo(entry.filledStripes());
        incoming.fillIsDurable();
      }
      return new Place(entry.firstPvbn(), holder, current, incoming);
    }

    /** A power cut can leave a disk one superblock behind. Any further, and it is an old copy. */
    private @Nullable Drive enlist(UUID id, String called) {
      Map.Entry<Disk, Superblock> best =
          stamps.entrySet().stream()
              .filter(stamp -> stamp.getKey().id().filter(id::equals).isPresent())
              .max(Comparator.comparingLong(stamp -> stamp.getValue().sequence()))
              .orElse(null);
      if (best != null && best.getValue().sequence() >= newest.sequence() - 1) {
        return new Drive(best.getKey(), newest.level(), readOnly);
      }
      String code = best == null ? "raid.disk.missing" : "raid.disk.stale";
      String message =
          best == null
              ? "disk %s is missing; bring it back or replace it.".formatted(called)
              : "disk %s is out of date, and is not trusted.".formatted(best.getKey().name());
      absentees.add(membership -> membership.report(Severity.ERROR, code, message));
      return null;
    }
  }
}
