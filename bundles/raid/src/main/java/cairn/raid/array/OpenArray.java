package cairn.raid.array;

import cairn.api.disk.Disk;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.BlockOwner;
import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.api.raid.ScrubResult;
import cairn.api.raid.StripeWrite;
import cairn.raid.format.Superblock;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An array that serves: the parts of this package behind one contract. Any thread may call it. */
public final class OpenArray implements RaidArray {
  private static final Logger LOG = LoggerFactory.getLogger(OpenArray.class);
  private static final Duration CLOSING_PATIENCE = Duration.ofSeconds(60);
  private static final long JOINING_PATIENCE_NANOS = Duration.ofSeconds(2).toNanos();

  private final Membership membership;
  private final Consumer<OpenArray> onClose;
  private final Owner owner = new Owner();
  private final Gate gate = new Gate();
  private final Reader reader;
  private final Writer writer;
  private final Roster roster;
  private final Maintenance maintenance;

  OpenArray(Membership membership, Spares spares, Consumer<OpenArray> onClose) {
    this.membership = membership;
    this.onClose = onClose;
    StripeLocks locks = new StripeLocks();
    Repairs repairs = new Repairs(membership);
    reader = new Reader(membership, locks, repairs);
    writer = new Writer(membership, locks, repairs, owner);
    roster = new Roster(membership, locks, spares);
    Sweeper sweeper = new Sweeper(membership, locks, repairs, owner);
    maintenance = new Maintenance(membership, sweeper, owner, roster, gate);
    membership.whenSpareWanted(maintenance::lookForSpares);
  }

  /** Refuses a root that is too large, and otherwise copies it. */
  public static byte[] checkedRoot(byte[] root) {
    if (root.length > MAX_ROOT_BYTES) {
      throw new IllegalArgumentException("a root of " + root.length + " bytes is too large");
    }
    return root.clone();
  }

  @Override
  public UUID id() {
    return membership.id();
  }

  @Override
  public String name() {
    return membership.name();
  }

  @Override
  public List<GroupGeometry> geometry() {
    return membership.addresses().geometry();
  }

  @Override
  public byte[] root() {
    return membership.root();
  }

  @Override
  public BitSet read(long firstPvbn, int[] checksums, MemorySegment into) {
    maintenance.noteClient();
    return reader.read(firstPvbn, checksums, into);
  }

  @Override
  public CompletableFuture<Void> write(StripeWrite write) {
    return writeAll(List.of(write));
  }

  @Override
  public CompletableFuture<Void> writeAll(List<StripeWrite> writes) {
    if (writes.isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    List<WritePlan> plans = WritePlan.of(writes, geometry());
    CompletableFuture<Void> done = new CompletableFuture<>();
    maintenance.noteClient();
    if (!Fanout.offer(membership.scheduler(), () -> write(plans, done))) {
      write(plans, done);
    }
    return done;
  }

  @Override
  public void flush() throws IOException {
    List<Drive> drives = membership.drives();
    drives.removeIf(drive -> !drive.needsFlush());
    membership.onEach(drives, Drive::flush);
  }

  @Override
  public void writeRoot(byte[] root) throws IOException {
    membership.commit(checkedRoot(root));
  }

  @Override
  public boolean provision(int group, long stripes) throws IOException {
    return roster.provision(group, stripes);
  }

  @Override
  public void attach(BlockOwner blockOwner) {
    owner.set(blockOwner);
    maintenance.wake();
  }

  @Override
  public ArrayStatus status() {
    return Status.of(membership, maintenance.describe());
  }

  @Override
  public void add(List<String> disks, boolean force) throws IOException {
    roster.add(disks, force);
    // A file is zeroed in a moment, and then its space is there when this returns.
    long startedNanos = membership.scheduler().nanoTime();
    boolean joining = true;
    while (joining && membership.scheduler().nanoTime() - startedNanos < JOINING_PATIENCE_NANOS) {
      joining = roster.stepJoin();
    }
    maintenance.wake();
  }

  @Override
  public CompletableFuture<ScrubResult> scrub() {
    return maintenance.scrub();
  }

  @Override
  public BitSet checkParity(int group, long firstStripe, BitSet wanted) {
    if (wanted.length() > StripeWrite.MAX_STRIPES) {
      throw new IllegalArgumentException("too many stripes to compare at once");
    }
    return reader.checkParity(group, firstStripe, wanted);
  }

  @Override
  public void close() {
    boolean quiet = gate.close(CLOSING_PATIENCE);
    owner.set(null);
    try {
      if (quiet && membership.isWritable()) {
        maintenance.checkpoint();
      }
    } catch (IOException e) {
      LOG.warn("Background work will resume from an earlier point: {}", e.getMessage());
    }
    quiet &= membership.close(quiet ? CLOSING_PATIENCE : Duration.ZERO);
    maintenance.abandonScrub(new IOException("the scrub goes on when " + name() + " next starts"));
    if (quiet) {
      onClose.accept(this);
    } else {
      // A write that is still inside the host could land on whatever used the disks next.
      LOG.error("Aggregate {} keeps its disks until a restart, since one of them hangs", name());
    }
  }

  /** The present membership. Never waits for a disk. */
  public Superblock describe() {
    return membership.describe();
  }

  /** Whether it claims a disk, or would after a power cut. */
  public boolean claims(UUID disk) {
    return describe().claims(disk) || membership.committed().claims(disk);
  }

  /** Whether its disks are known to record the present membership. */
  public boolean isSettled() {
    return membership.isSettled();
  }

  /** Makes the present membership durable. Returns false if it has stopped, or is read-only. */
  public boolean settle() throws IOException {
    if (membership.isWritable()) {
      membership.settle();
    }
    return membership.isWritable();
  }

  public boolean uses(Disk disk) {
    return membership.drives().stream().anyMatch(drive -> drive.disk().equals(disk));
  }

  /** Whether a place belongs, or last belonged, to a disk of this name. */
  public boolean hasPlaceOf(String disk) {
    return describe().places().anyMatch(place -> place.holder().name().equals(disk));
  }

  /** Refuses if the array cannot do without the disk. */
  public void checkCanSpare(Disk disk) throws IOException {
    membership.checkWritable();
    Drive drive = driveOf(disk);
    if (membership.groups().stream().anyMatch(group -> group.without(drive).margin() < 0)) {
      throw indispensable(disk);
    }
  }

  /** Drops a disk on the administrator's word, and starts a rebuild if there is a spare. */
  public void fail(Disk disk) throws IOException {
    membership.checkWritable();
    if (!membership.dropIfSpared(driveOf(disk), "the administrator failed it")) {
      throw indispensable(disk);
    }
    membership.settle();
    roster.takeSpares();
    maintenance.wake();
  }

  public void replace(String old, String spare) throws IOException {
    roster.replace(old, spare);
    maintenance.wake();
  }

  /** Stops counting a disk as failed. */
  public void forgetFailure(UUID disk) throws IOException {
    if (membership.forgetFailure(disk)) {
      membership.commit();
    }
  }

  public void lookForSpares() {
    if (membership.groups().stream()
        .flatMap(g -> g.places().stream())
        .anyMatch(Place::wantsSpare)) {
      maintenance.lookForSpares();
    }
  }

  /**
   * Drops disks that have gone, looks for spares, and starts a scrub if one is due.
   *
   * @param scrubInterval zero for no scheduled scrubs
   */
  public void patrol(Duration scrubInterval) {
    try {
      if (membership.isWritable()) {
        membership.onEach(membership.drives(), Drive::checkAnswers);
        lookForSpares();
        long sinceSeconds =
            membership.scheduler().now().getEpochSecond()
                - membership.scrub().finishedEpochSecond();
        if (scrubInterval.isPositive() && sinceSeconds >= scrubInterval.toSeconds()) {
          maintenance.scrub();
        }
      }
    } catch (IOException e) {
      LOG.debug("The patrol of {} ended early", name(), e);
    }
  }

  private void write(List<WritePlan> plans, CompletableFuture<Void> done) {
    if (!gate.enter()) {
      done.completeExceptionally(new IOException("aggregate " + name() + " is closed"));
      return;
    }
    Throwable failure = null;
    try {
      writer.write(plans);
    } catch (IOException e) {
      failure = e;
    } catch (RuntimeException | Error e) {
      LOG.error("A write to aggregate {} went wrong", name(), e);
      membership.fail("a write met " + e);
      failure = e;
    } finally {
      gate.leave();
    }
    if (failure == null) {
      done.complete(null);
    } else {
      done.completeExceptionally(failure);
    }
  }

  private Drive driveOf(Disk disk) throws IOException {
    return membership.drives().stream()
        .filter(drive -> drive.disk().equals(disk))
        .findFirst()
        .orElseThrow(() -> new IOException("disk " + disk.name() + " has left " + name()));
  }

  private IOException indispensable(Disk disk) {
    return new IOException(
        "aggregate %s would lose data without disk %s; use disk replace instead"
            .formatted(name(), disk.name()));
  }
}
