package cairn.dedupe;

import cairn.api.node.Events;
import cairn.api.sharing.BlockSharing;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One volume's scan, from the queue to its end. The methods that work wait for each other, and so
 * for at most one step; those that look never wait.
 */
final class Job {
  private static final Logger LOG = LoggerFactory.getLogger(Job.class);

  /** A smaller table would save little, and the guess at a volume's blocks may be too low. */
  private static final long MIN_TABLE_BLOCKS = 1 << 18;

  private static final double FRACTION_FOR_ESTIMATE = 0.01;

  private final Surroundings node;
  private final long volumeId;
  private final boolean onlyIfChanged;
  private final Ledger ledger;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean ending;
  private volatile @Nullable Progress progress;
  private @Nullable Scan scan;
  private Optional<Long> stamp = Optional.empty();
  private long startNanos;
  private double startFraction;

  Job(Surroundings node, long volumeId, boolean onlyIfChanged) {
    this.node = node;
    this.volumeId = volumeId;
    this.onlyIfChanged = onlyIfChanged;
    ledger = node.ledger(volumeId);
  }

  /** Fails with a {@link StorageException} that says why, unless the scan has finished. */
  CompletableFuture<Void> ended() {
    return ended;
  }

  /** Null until it has had its turn. */
  @Nullable Progress progress() {
    return progress;
  }

  synchronized void step() {
    if (ending) {
      return;
    }
    try {
      Optional<VolumeInfo> volume = serving();
      if (volume.isEmpty()) {
        end(offline());
      } else if (scan == null) {
        begin(volume.get());
      } else {
        advance(scan);
      }
    } catch (RuntimeException | OutOfMemoryError failure) {
      fail(failure);
    }
  }

  /** Ends it, and leaves the ledger as it is. */
  void interrupt(String reason) {
    ending = true;
    end(new StorageException(reason));
  }

  private void begin(VolumeInfo volume) {
    long stampNow = node.sharing().settle(volumeId);
    // An administrator who starts a scan notes it in the ledger, so this one is wanted by nobody.
    if (onlyIfChanged && ledger.hasScanned(stampNow) && ledger.nextChecksum().isEmpty()) {
      end(null);
      return;
    }
    ledger.begin();
    long firstChecksum = ledger.nextChecksum().orElse(0L);
    stamp = firstChecksum == 0 ? Optional.of(stampNow) : Optional.empty();
    long blocks = guessBlocks(node.volumes().find(volumeId).orElse(volume));
    long tableBlocks =
        Math.min(
            Math.max(MIN_TABLE_BLOCKS, 2 * blocks),
            node.memoryBytes().getAsLong() / FingerprintTable.BYTES_PER_BLOCK);
    scan = new Scan(node.sharing(), volumeId, Math.toIntExact(tableBlocks), firstChecksum, blocks);
    startNanos = node.scheduler().nanoTime();
    startFraction = scan.fractionDone();
    progress = new Progress(startFraction, null);
  }

  private void advance(Scan running) {
    long firstChecksum = running.firstChecksum();
    running.step();
    if (running.isDone()) {
      ledger.finish(node.scheduler().now(), stamp);
      end(null);
      return;
    }
    if (running.firstChecksum() != firstChecksum) {
      ledger.advance(running.firstChecksum());
    }
    double fraction = running.fractionDone();
    double gained = fraction - startFraction;
    double leftNanos = (node.scheduler().nanoTime() - startNanos) * (1 - fraction) / gained;
    progress =
        new Progress(
            fraction, gained < FRACTION_FOR_ESTIMATE ? null : Duration.ofNanos((long) leftNanos));
  }

  /** Shared blocks count once for each file, and a clone is taken to have all of its parent's. */
  private long guessBlocks(VolumeInfo volume) {
    long bytes = volume.usedBytes() - volume.snapshotBytes() + volume.savedBytes();
    long inherited =
        Optional.ofNullable(volume.parent())
            .flatMap(node.volumes()::find)
            .map(this::guessBlocks)
            .orElse(0L);
    return Math.max(0, bytes) / BlockSharing.BLOCK_BYTES + inherited;
  }

  private void fail(Throwable failure) {
    Optional<VolumeInfo> volume = serving();
    if (volume.isEmpty()) {
      end(offline());
      return;
    }
    if (!(failure instanceof StorageException)) {
      LOG.error("a scan for duplicates failed", failure);
    }
    String name = volume.get().name();
    String message =
        "the scan of volume %s for duplicates failed (%s); 'sis start /vol/%s' tries again"
            .formatted(name, failure.getMessage(), name);
    node.events().report(Events.Severity.WARNING, "dedupe.scan.failed", message);
    try {
      ledger.giveUp(node.scheduler().now());
    } catch (StorageException unwritable) {
      failure.addSuppressed(unwritable);
    }
    end(new StorageException(message, failure));
  }

  private Optional<VolumeInfo> serving() {
    return node.volumes().find(volumeId).filter(volume -> volume.online() && !volume.mirror());
  }

  private static StorageException offline() {
    return new StorageException(
        "the volume is offline, gone or a mirror; the scan goes on if that changes");
  }

  private synchronized void end(@Nullable StorageException failure) {
    ending = true;
    if (scan != null) {
      scan.close();
      scan = null;
    }
    if (failure == null) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(failure);
    }
  }
}
