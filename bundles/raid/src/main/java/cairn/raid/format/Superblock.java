package cairn.raid.format;

import cairn.api.raid.RaidLevel;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that an array keeps about itself, with the file system's root. Every member has a copy, and
 * the one with the highest sequence number is the truth.
 *
 * @param journalFloor journal records up to this number are finished
 * @param groupDataDisks the most data disks in a group
 * @param failedDisks disks that were dropped, and must not be taken for spares
 */
public record Superblock(
    Kind kind,
    UUID array,
    long sequence,
    String name,
    RaidLevel level,
    int groupDataDisks,
    long journalFloor,
    List<GroupEntry> groups,
    List<UUID> failedDisks,
    ScrubMark scrub,
    byte[] root) {

  /** The most disks in an array, which keeps a superblock within its slot. */
  public static final int MAX_DISKS = 256;

  /** What a superblock stands for. Stored as the ordinal. */
  public enum Kind {
    /** An array that is not made yet, or no longer exists. Its disks are spares. */
    VOID,
    ARRAY
  }

  /** Whether the disk that holds a place has the place's contents. Stored as the ordinal. */
  public enum Standing {
    TRUSTED,
    MISSING,
    FAILED
  }

  /** A disk, as it was when last seen. */
  public record Holder(UUID id, String name, long sizeBytes, Standing standing) {
    public Holder with(Standing newStanding) {
      return new Holder(id, name, sizeBytes, newStanding);
    }
  }

  /**
   * A place in a group.
   *
   * @param firstPvbn 0 for parity
   * @param incoming the disk that is being filled to take the place
   * @param filledStripes how far it has been filled, durably
   */
  public record PlaceEntry(
      long firstPvbn, Holder holder, @Nullable UUID incoming, long filledStripes) {}

  /**
   * A RAID group.
   *
   * @param places its data columns, then its parity
   * @param joining disks that become data columns once they are zeroed
   */
  public record GroupEntry(long stripes, List<PlaceEntry> places, List<UUID> joining) {}

  /**
   * Where scrubbing stands.
   *
   * @param finishedEpochSecond when the last scrub ended, or else when the array was made
   * @param group the group that a scrub has reached, or -1 if none is running
   */
  public record ScrubMark(
      long finishedEpochSecond,
      int group,
      long stripe,
      long readStripes,
      long repairedBlocks,
      long lostBlocks) {
    public static ScrubMark idle(long finishedEpochSecond) {
      return new ScrubMark(finishedEpochSecond, -1, 0, 0, 0, 0);
    }

    public boolean isRunning() {
      return group >= 0;
    }
  }

  /** A record of no array, which may name failed disks. */
  public static Superblock ofNothing(UUID array, long sequence, List<UUID> failedDisks) {
    return new Superblock(
        Kind.VOID,
        array,
        sequence,
        "",
        RaidLevel.RAID0,
        0,
        0,
        List.of(),
        failedDisks,
        ScrubMark.idle(0),
        new byte[0]);
  }

  /** Whether the array uses this disk, or is waiting for it to come back. */
  public boolean claims(UUID disk) {
    return kind == Kind.ARRAY
        && (groups.stream().anyMatch(group -> group.joining().contains(disk))
            || places().anyMatch(place -> claims(place, disk)));
  }

  /** Whether the array counts on what this disk holds. */
  public boolean reliesOn(UUID disk) {
    return groups.stream().anyMatch(group -> group.joining().contains(disk))
        || places().anyMatch(place -> disk.equals(place.incoming()))
        || trusted().anyMatch(disk::equals);
  }

  /**
   * Whether this may record a history that the newest superblock of its array is no part of: it
   * served without a disk that the newest trusts, or shares no disk with it.
   */
  public boolean divergesFrom(Superblock newest) {
    if (kind != Kind.ARRAY || !array.equals(newest.array())) {
      return false;
    }
    List<UUID> unused = newest.trusted().filter(disk -> !reliesOn(disk)).toList();
    return unused.size() == newest.trusted().count()
        || places().anyMatch(place -> unused.contains(place.holder().id()));
  }

  public Stream<PlaceEntry> places() {
    return groups.stream().flatMap(group -> group.places().stream());
  }

  private Stream<UUID> trusted() {
    return places()
        .map(PlaceEntry::holder)
        .filter(holder -> holder.standing() == Standing.TRUSTED)
        .map(Holder::id);
  }

  private static boolean claims(PlaceEntry place, UUID disk) {
    Standing standing = place.holder().standing();
    boolean awaited = standing == Standing.MISSING && place.incoming() == null;
    return disk.equals(place.incoming())
        || (disk.equals(place.holder().id()) && (standing == Standing.TRUSTED || awaited));
  }
}
