package cairn.testkit.dedupe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.dedupe.Deduplicator;
import cairn.dedupe.Deduplicator.Activity;
import cairn.dedupe.Progress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Deduplication on the real stack, in several passes. */
class DeduplicatorTest {
  private static final int BLOCK_BYTES = 4096;
  private static final int COPIES = 4;
  private static final byte[] CONTENT = random(1, 400);
  private static final long ALL_SAVED_BYTES = (COPIES - 1L) * CONTENT.length;

  private Rig rig;

  @BeforeEach
  void storeCopies() throws IOException {
    rig = Rig.fresh();
    for (int copy = 0; copy < COPIES; copy++) {
      rig.put("copy" + copy, CONTENT);
    }
  }

  @Test
  void copiesShareTheirBlocksAndYetChangeAlone() throws IOException {
    rig.scheduler.await(rig.deduplicator.start(rig.id()));
    assertAllShared();

    byte[] other = random(2, 400);
    rig.put("copy0", other);
    rig = rig.afterPowerCut();

    assertThat(rig.get("copy0")).isEqualTo(other);
    assertThat(rig.get("copy1")).isEqualTo(CONTENT);
    for (int copy = 0; copy < COPIES; copy++) {
      rig.ask(new FileRequest.Remove(rig.volume().root(), FileName.of("copy" + copy), false));
    }
    rig.scheduler.advance(Duration.ofMinutes(5));
    assertThat(rig.volume().usedBytes()).isLessThan(20 * BLOCK_BYTES);
    assertThat(rig.volume().savedBytes()).isZero();
  }

  @Test
  void blocksThatCarryTheirOwnChecksumAreToldApart() {
    byte[] pages = random(3, 60);
    Set<Long> checksums = new HashSet<>();
    for (int at = 0; at < pages.length; at += BLOCK_BYTES) {
      int end = at + BLOCK_BYTES - Integer.BYTES;
      ByteBuffer.wrap(pages).order(ByteOrder.LITTLE_ENDIAN).putInt(end, (int) crc(pages, at, end));
      checksums.add(crc(pages, at, at + BLOCK_BYTES));
    }
    assertThat(checksums).hasSize(1);
    rig.put("table", pages);
    rig.put("backup", pages);

    rig.scheduler.await(rig.deduplicator.start(rig.id()));

    assertThat(rig.volume().savedBytes()).isEqualTo(ALL_SAVED_BYTES + pages.length);
    assertThat(rig.get("table")).isEqualTo(pages);
    assertThat(rig.get("backup")).isEqualTo(pages);
  }

  @Test
  void aScanGoesOnAfterAPowerCut() throws IOException {
    var _ = runHalfAScan();
    rig = rig.afterPowerCut();
    assertThat(rig.volume().savedBytes()).isBetween(1L, ALL_SAVED_BYTES - 1);

    rig.scheduler.runUntil(() -> rig.status().progress() != null);
    assertThat(fractionDone()).isGreaterThan(0.25);
    rig.scheduler.runUntil(() -> rig.status().activity() == Activity.IDLE);

    assertAllShared();
  }

  @Test
  void aScanGoesOnAfterARestartOfTheBundle() {
    CompletableFuture<Void> scan = runHalfAScan();
    rig.deduplicator.close();
    assertThatThrownBy(scan::join).hasMessageContaining("goes on when it starts again");

    try (var next = new Deduplicator(rig.surroundings)) {
      rig.scheduler.runUntil(() -> next.status(rig.id()).activity() == Activity.IDLE);
    }

    assertAllShared();
  }

  @Test
  void aScanWaitsForAnOfflineVolume() {
    var _ = runHalfAScan();
    rig.storage.volumes().setOnline("vol0", false);
    rig.scheduler.advance(Duration.ofMinutes(5));
    assertThat(rig.status().activity()).isEqualTo(Activity.PAUSED);

    rig.storage.volumes().setOnline("vol0", true);
    rig.scheduler.advance(Duration.ofMinutes(5));

    assertAllShared();
  }

  @Test
  void aStoppedScanStaysStopped() throws IOException {
    CompletableFuture<Void> scan = runHalfAScan();

    assertThat(rig.deduplicator.stop(rig.id())).isTrue();

    assertThatThrownBy(scan::join).hasMessageContaining("was stopped");
    assertThat(rig.deduplicator.stop(rig.id())).isFalse();
    rig = rig.afterPowerCut();
    rig.scheduler.advance(Duration.ofMinutes(5));
    assertThat(rig.status().activity()).isEqualTo(Activity.IDLE);
    assertThat(rig.volume().savedBytes()).isBetween(1L, ALL_SAVED_BYTES - 1);
  }

  @Test
  void scansTakeTurns() {
    rig.storage.volumes().create("other", "aggr0", 1L << 30);
    long other = rig.storage.volumes().find("other").orElseThrow().root().volumeId();
    CompletableFuture<Void> first = runHalfAScan();
    var inTurn = new AtomicBoolean();

    CompletableFuture<Void> second = rig.deduplicator.start(other);
    rig.scheduler.await(second.thenRun(() -> inTurn.set(first.isDone())));

    assertThat(inTurn).isTrue();
  }

  @Test
  void theNightlyScanRunsOnlyWhileItIsOnAndTheVolumeChanges() {
    rig.scheduler.advance(Duration.ofDays(1));
    rig.deduplicator.setOn(rig.id(), true);
    rig.scheduler.advance(Duration.ofHours(12));
    assertThat(rig.status().lastFinished()).isNull();

    rig.scheduler.advance(Duration.ofDays(1));
    assertAllShared();

    // Sharing was itself a change, so one more scan follows.
    rig.scheduler.advance(Duration.ofDays(1));
    Instant settled = rig.status().lastFinished();
    rig.scheduler.advance(Duration.ofDays(2));
    assertThat(rig.status().lastFinished()).isEqualTo(settled);

    rig.put("copy1", CONTENT);
    rig.scheduler.advance(Duration.ofHours(1));
    assertThat(rig.volume().savedBytes()).isLessThan(ALL_SAVED_BYTES);
    rig.scheduler.advance(Duration.ofDays(1));
    assertAllShared();

    rig.deduplicator.setOn(rig.id(), false);
    rig.put("copy1", CONTENT);
    rig.scheduler.advance(Duration.ofDays(2));
    assertThat(rig.volume().savedBytes()).isLessThan(ALL_SAVED_BYTES);
  }

  private CompletableFuture<Void> runHalfAScan() {
    CompletableFuture<Void> scan = rig.deduplicator.start(rig.id());
    rig.scheduler.runUntil(() -> fractionDone() > 0.5);
    assertThat(scan).isNotDone();
    return scan;
  }

  private double fractionDone() {
    Progress progress = rig.status().progress();
    return progress == null ? 0 : progress.fractionDone();
  }

  private void assertAllShared() {
    assertThat(rig.status().lastFinished()).isNotNull();
    assertThat(rig.volume().savedBytes()).isEqualTo(ALL_SAVED_BYTES);
    assertThat(rig.volume().usedBytes()).isLessThan(CONTENT.length * 12L / 10);
    for (int copy = 0; copy < COPIES; copy++) {
      assertThat(rig.get("copy" + copy)).isEqualTo(CONTENT);
    }
  }

  private static long crc(byte[] bytes, int from, int to) {
    var crc = new CRC32C();
    crc.update(bytes, from, to - from);
    return crc.getValue();
  }

  private static byte[] random(long seed, int blocks) {
    byte[] bytes = new byte[blocks * BLOCK_BYTES];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }
}
