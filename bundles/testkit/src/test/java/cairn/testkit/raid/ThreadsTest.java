package cairn.testkit.raid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.ArrayStatus.State;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.disk.DiskShelf;
import cairn.raid.RaidManager;
import cairn.raid.array.OpenArray;
import cairn.testkit.ThreadScheduler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The races that one thread cannot show. */
@Timeout(300)
class ThreadsTest {
  private static final int WRITERS = 4;
  private static final int STRIPES_EACH = 150;

  @TempDir Path home;
  private final Ledger ledger = new Ledger();
  private final List<String> events = new CopyOnWriteArrayList<>();
  private volatile boolean done;

  @Test
  void clientsWorkThroughRebuildsAndScrubsAndTheDisksThenMoveHome() throws Exception {
    try (ThreadScheduler scheduler = new ThreadScheduler();
        DiskShelf shelf = DiskShelf.open(home.resolve("old"), false, new Random(1));
        ExecutorService writers = Executors.newFixedThreadPool(WRITERS)) {
      for (String name : Rig.names(0, 9)) {
        shelf.create(name, 16 << 20);
      }
      RaidManager raid = new RaidManager(shelf, scheduler, (_, code, _) -> events.add(code), 16);
      try (RaidArray array =
          raid.create(Rig.ID, "aggr", RaidLevel.RAID_DP, Rig.names(0, 5), false, new byte[0])) {
        array.attach(ledger);
        List<Future<Void>> results = new ArrayList<>();
        for (int writer = 0; writer < WRITERS; writer++) {
          int number = writer;
          results.add(writers.submit(() -> churn(new Client(array, ledger), number)));
        }
        try {
          administer(raid, array);
        } finally {
          done = true;
        }
        for (Future<Void> result : results) {
          result.get();
        }
        assertThat(scheduler.rests())
            .as("times that background work gave way to clients")
            .isPositive();
        new Client(array, ledger).assertSound();
      }
    }
    assertThat(events).doesNotContain("raid.block.repaired", "raid.work.failed");
    moveAndRead();
  }

  @Test
  void theDisksAreNotGivenUpWhileARootIsOnItsWayToOne() throws Exception {
    Rig rig = Rig.of(1, RaidLevel.RAID0, 1, 0, 256);
    Thread closer = new Thread(((OpenArray) rig.array)::close);
    rig.disk(0)
        .beforeWrite(
            0,
            () -> {
              closer.start();
              while (closer.isAlive() && closer.getState() != Thread.State.TIMED_WAITING) {
                LockSupport.parkNanos(1_000_000);
              }
              assertThatThrownBy(() -> rig.stack.raid().open(Rig.ID, false))
                  .hasMessageContaining("is open");
            });
    assertThatThrownBy(() -> rig.array.writeRoot(new byte[] {1})).hasMessageContaining("closed");
    closer.join();
    assertThat(rig.stack.raid().open(Rig.ID, false).status().state()).isEqualTo(State.ONLINE);
  }

  private void administer(RaidManager raid, RaidArray array) throws Exception {
    while (ledger.checksums.size() < WRITERS * STRIPES_EACH) {
      Thread.sleep(10);
    }
    array.add(List.of("d5"), false);
    raid.replaceDisk("d1", "d6");
    awaitOnline(array);
    raid.failDisk("d0");
    Files.delete(home.resolve("old/d3"));
    raid.patrol(Duration.ZERO);
    awaitOnline(array);
    for (int i = 0; i < 3; i++) {
      assertThat(array.scrub().get().lostBlocks()).isZero();
    }
  }

  private Void churn(Client client, int writer) throws IOException {
    SplittableRandom random = new SplittableRandom(writer);
    while (!done) {
      int count = 1 + random.nextInt(30);
      long first = (long) writer * STRIPES_EACH + random.nextInt(STRIPES_EACH - count);
      for (long column : client.array().geometry().getFirst().firstPvbns()) {
        assertThat(client.unreadable(column + first, column + first + count)).isEmpty();
        if (random.nextInt(3) != 0) {
          ledger.live.subSet(column + first, column + first + count).forEach(ledger::free);
        }
      }
      List<Client.Run> runs =
          count < 3
              ? List.of(new Client.Run(first, count))
              : List.of(new Client.Run(first, 1), new Client.Run(first + 2, count - 2));
      client.writeAll(0, runs, random, (_, _) -> random.nextInt(4) != 0).join();
      client.flush();
    }
    return null;
  }

  private void moveAndRead() throws IOException {
    Files.createDirectory(home.resolve("new"));
    for (int disk : new int[] {1, 5, 6, 7, 8}) {
      Files.move(home.resolve("old/d" + disk), home.resolve("new/x" + (9 - disk)));
    }
    try (ThreadScheduler scheduler = new ThreadScheduler();
        DiskShelf shelf = DiskShelf.open(home.resolve("new"), false, new Random(2));
        RaidArray array =
            new RaidManager(shelf, scheduler, (_, _, _) -> {}, 16).open(Rig.ID, false)) {
      assertThat(array.status().state()).isEqualTo(State.DEGRADED);
      new Client(array, ledger).assertSound();
    }
  }

  private static void awaitOnline(RaidArray array) throws InterruptedException {
    while (array.status().state() != State.ONLINE) {
      assertThat(array.status().state()).isNotEqualTo(State.FAILED);
      Thread.sleep(10);
    }
  }
}
