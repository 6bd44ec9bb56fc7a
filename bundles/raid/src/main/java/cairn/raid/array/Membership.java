package cairn.raid.array;

import cairn.api.disk.HostFullException;
import cairn.api.node.Events;
import cairn.api.node.Events.Severity;
import cairn.api.node.Scheduler;
import cairn.api.raid.RaidLevel;
import cairn.raid.format.Superblock;
import cairn.raid.format.Superblock.ScrubMark;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Which disks an array trusts, and the superblock that records it. Any thread may call it. The
 * monitor guards the state and is never held during I/O, so a question is always answered at once.
 */
final class Membership {
  private static final int MAX_STRIKES = 32;
  private static final int REMEMBERED_FAILURES = 64;

  /** Something to do with one disk. */
  interface DriveWork {
    void run(Drive drive) throws IOException;
  }

  private final Superblock opened;
  private final boolean readOnly;
  private final Scheduler scheduler;
  private final Events events;
  private final ReentrantLock superblockLock = new ReentrantLock();
  private final Gate diskWork = new Gate();
  private final List<UUID> failedDisks;
  private final Set<Drive> fatalDrives = ConcurrentHashMap.newKeySet();
  private volatile List<Group> groups;
  private volatile AddressMap addresses;
  private volatile Superblock committed;
  private volatile long changes;
  private volatile long committedChanges;
  private volatile long journalFloor;
  private volatile ScrubMark scrub;
  private volatile @Nullable String failure;
  private volatile Runnable onSpareWanted = () -> {};

  Membership(
      Superblock opened, List<Group> groups, boolean readOnly, Scheduler scheduler, Events events) {
    this.opened = opened;
    this.committed = opened;
    this.groups = groups;
    this.readOnly = readOnly;
    this.scheduler = scheduler;
    this.events = events;
    this.failedDisks = new ArrayList<>(opened.failedDisks());
    this.journalFloor = opened.journalFloor();
    this.scrub = opened.scrub();
    this.addresses = new AddressMap(groups.stream().map(Group::geometry).toList());
  }

  UUID id() {
    return opened.array();
  }

  String name() {
    return opened.name();
  }

  RaidLevel level() {
    return opened.level();
  }

  int groupDataDisks() {
    return opened.groupDataDisks();
  }

  Scheduler scheduler() {
    return scheduler;
  }

  List<Group> groups() {
    return groups;
  }

  Group group(int index) {
    return groups.get(index);
  }

  List<Drive> drives() {
    List<Drive> drives = new ArrayList<>();
    for (Group group : groups) {
      group.places().forEach(place -> drives.addAll(place.drives()));
      drives.addAll(group.joining());
    }
    return drives;
  }

  /** The addresses that a superblock has made durable. */
  AddressMap addresses() {
    return addresses;
  }

  byte[] root() {
    return committed.root().clone();
  }

  /** The last superblock that reached every disk. */
  Superblock committed() {
    return committed;
  }

  /** Whether every change of the groups is durable. */
  boolean isSettled() {
    return committedChanges == changes;
  }

  long journalFloor() {
    return journalFloor;
  }

  /** Takes effect with the next superblock. */
  void setJournalFloor(long sequence) {
    journalFloor = sequence;
  }

  ScrubMark scrub() {
    return scrub;
  }

  /** Takes effect with the next superblock. */
  void setScrub(ScrubMark mark) {
    scrub = mark;
  }

  void whenSpareWanted(Runnable listener) {
    onSpareWanted = listener;
  }

  boolean hasFailed() {
    return failure != null;
  }

  /** Whether this is a disk whose loss stopped the array. */
  boolean isFatal(Drive drive) {
    return fatalDrives.contains(drive);
  }

  boolean isWritable() {
    return !readOnly && failure == null;
  }

  void checkWritable() throws IOException {
    if (readOnly) {
      throw new IOException("aggregate " + name() + " is open read-only");
    }
    checkSound();
  }

  /** An event about this array. A read-only one reports nothing. */
  void report(Severity severity, String code, String message) {
    if (!readOnly) {
      events.report(severity, code, "Aggregate " + name() + ": " + message);
    }
  }

  /** Refuses all further writes. Returns false if it had stopped already. */
  private synchronized boolean stop(String reason) {
    if (failure != null) {
      return false;
    }
    failure = reason;
    return true;
  }

  /** Stops. Returns false if a call is still inside a disk when patience runs out. */
  boolean close(Duration patience) {
    stop("it is closed");
    return diskWork.close(patience);
  }

  /** Stops, and tells the administrator. */
  void fail(String reason) {
    if (stop(reason)) {
      report(
          Severity.ERROR,
          "raid.array.failed",
          "it has stopped, because %s; put that right, then run 'aggr online %s'."
              .formatted(reason, name()));
    }
  }

  /** Works on the disks in parallel, drops those that fail, and makes that durable. */
  void onEach(List<Drive> drives, DriveWork work) throws IOException {
    checkSound();
    tryEach(drives, work);
    settle();
  }

  /** Makes every drop so far durable. Nothing may be promised to a caller before this returns. */
  void settle() throws IOException {
    if (committedChanges != changes && !readOnly) {
      superblockLock.lock();
      try {
        if (committedChanges != changes) {
          commit();
        }
      } finally {
        superblockLock.unlock();
      }
    }
    checkSound();
  }

  /** Writes the next superblock to every disk, with the same root. */
  void commit() throws IOException {
    commit(null);
  }

  void commit(byte @Nullable [] newRoot) throws IOException {
    superblockLock.lock();
    try {
      byte[] root = newRoot != null ? newRoot : committed.root();
      long recorded;
      List<Group> recordedGroups;
      do {
        checkWritable();
        Superblock next;
        List<Drive> drives;
        synchronized (this) {
          recorded = changes;
          recordedGroups = groups;
          drives = drives();
          next = describe(committed.sequence() + 1, root);
        }
        tryEach(drives, drive -> drive.stamp(next));
        checkSound();
        committed = next;
      } while (recorded != changes);
      committedChanges = recorded;
      var geometry = recordedGroups.stream().map(Group::geometry).toList();
      if (!geometry.equals(addresses.geometry())) {
        addresses = new AddressMap(geometry);
      }
    } finally {
      superblockLock.unlock();
    }
  }

  /**
   * Changes the groups, durably. Newcomers get the present superblock first, so that they are not
   * taken for stale if the next one reaches only other disks.
   */
  void change(List<Drive> newcomers, UnaryOperator<List<Group>> change) throws IOException {
    superblockLock.lock();
    try {
      checkWritable();
      for (Drive newcomer : newcomers) {
        runUnlessClosed(newcomer, drive -> drive.stamp(committed));
      }
      synchronized (this) {
        publish(change.apply(groups));
      }
      commit();
    } finally {
      superblockLock.unlock();
    }
  }

  /** Deals with a disk that failed to write or flush, or has gone. */
  void fault(Drive drive, IOException error) {
    String reason = String.valueOf(error.getMessage());
    boolean blameless = error instanceof HostFullException && isCurrent(drive);
    if (blameless) {
      fail("the host's file system is full (" + reason + ")");
    } else if (!dropIfSpared(drive, reason)) {
      fatalDrives.add(drive);
      fail("it cannot do without disk %s (%s)".formatted(drive.name(), reason));
    }
  }

  /** Deals with a failed read, which on its own costs a disk nothing but a strike. */
  void readFailed(Drive drive, IOException error) {
    if (drive.isGone(error)) {
      fault(drive, error);
    } else {
      strike(drive);
    }
  }

  /** A disk that keeps failing still has most of its blocks, which the last parity may need. */
  void strike(Drive drive) {
    if (drive.strike() >= MAX_STRIKES
        && !dropIf(drive, "it keeps failing", group -> canShed(group, drive))
        && drive.markAiling()) {
      report(
          Severity.ERROR,
          "raid.disk.failing",
          "disk %s keeps failing, and serves until a spare has its contents; replace it."
              .formatted(drive.name()));
      onSpareWanted.run();
    }
  }

  /** Drops a disk, unless its group cannot do without it. The caller then settles. */
  boolean dropIfSpared(Drive drive, String reason) {
    return dropIf(drive, reason, group -> group.without(drive).margin() >= 0);
  }

  /** Keeps a disk from being taken for a spare. Takes effect with the next superblock. */
  synchronized void rememberFailure(UUID disk) {
    failedDisks.add(disk);
    if (failedDisks.size() > REMEMBERED_FAILURES) {
      failedDisks.removeFirst();
    }
  }

  private static boolean canShed(Group group, Drive drive) {
    return group.places().stream()
        .filter(place -> drive.equals(place.current()))
        .allMatch(place -> place.incoming() == null && group.margin() > 1);
  }

  private boolean dropIf(Drive drive, String reason, Predicate<Group> allows) {
    synchronized (this) {
      if (!drives().contains(drive)) {
        return true;
      }
      if (failure != null || !groups.stream().allMatch(allows)) {
        return false;
      }
      publish(groups.stream().map(group -> group.without(drive)).toList());
      rememberFailure(drive.id());
      // Last, so that whoever skips the disk finds a change to settle.
      drive.drop();
    }
    report(
        Severity.ERROR,
        "raid.disk.failed",
        "disk %s has been dropped (%s); replace it.".formatted(drive.name(), reason));
    onSpareWanted.run();
    return true;
  }

  /** Returns whether the disk was remembered as failed. The caller then commits. */
  synchronized boolean forgetFailure(UUID disk) {
    return failedDisks.remove(disk);
  }

  /** The present state, which may not be durable yet. */
  synchronized Superblock describe() {
    return describe(committed.sequence(), committed.root());
  }

  private Superblock describe(long sequence, byte[] root) {
    return new Superblock(
        Superblock.Kind.ARRAY,
        id(),
        sequence,
        name(),
        level(),
        groupDataDisks(),
        journalFloor,
        groups.stream().map(Group::describe).toList(),
        List.copyOf(failedDisks),
        scrub,
        root);
  }

  private void tryEach(List<Drive> drives, DriveWork work) {
    Fanout.each(
        scheduler,
        drives,
        drive -> {
          try {
            if (!drive.isDropped()) {
              runUnlessClosed(drive, work);
            }
          } catch (IOException e) {
            fault(drive, e);
          }
        });
  }

  /** Work is skipped only once the array has stopped, which its caller then finds. */
  private void runUnlessClosed(Drive drive, DriveWork work) throws IOException {
    if (diskWork.enter()) {
      try {
        work.run(drive);
      } finally {
        diskWork.leave();
      }
    }
  }

  /** Counted first, so that a flush that sees the new groups also finds a change to settle. */
  private synchronized void publish(List<Group> changed) {
    changes++;
    groups = changed;
  }

  private boolean isCurrent(Drive drive) {
    return groups.stream()
        .flatMap(group -> group.places().stream())
        .anyMatch(place -> drive.equals(place.current()));
  }

  private void checkSound() throws IOException {
    String reason = failure;
    if (reason != null) {
      throw new IOException("aggregate " + name() + " has stopped, because " + reason);
    }
  }
}
