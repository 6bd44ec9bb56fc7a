package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.nvlog.LogService;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.disk.DiskShelf;
import cairn.disk.HostFiles;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.check.Checker;
import cairn.fs.service.Storage;
import cairn.nvlog.FileRingStore;
import cairn.nvlog.RingLogService;
import cairn.raid.RaidManager;
import cairn.testkit.ThreadScheduler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The races that one thread cannot show: clients, consistency points, snapshots and a halt. */
@Timeout(300)
class ConcurrencyTest {
  private static final int CLIENTS = 4;
  private static final int FILE_BYTES = 600_000;
  private static final int HOT_BYTES = 100_000;
  private static final int ROUNDS = Integer.getInteger("rounds", 25);
  private static final Tuning TUNING =
      new Tuning(1 << 20, 1024, 64, 8, Duration.ofMillis(20), 64, 256);

  @TempDir Path home;
  private final byte[][] models = new byte[CLIENTS][FILE_BYTES];

  @Test
  void everyReadIsWholeAndAHaltUnderLoadKeepsWhatWasAnswered() throws Exception {
    var random = new Random(1);
    try (var scheduler = new ThreadScheduler();
        DiskShelf shelf = DiskShelf.open(home.resolve("disks"), false, random);
        ExecutorService threads = Executors.newCachedThreadPool()) {
      var raid = new RaidManager(shelf, scheduler, (_, _, _) -> {}, 16);
      var rings = new FileRingStore(home.resolve("nvlog"), new HostFiles());
      LogService logs = new RingLogService(rings, 4 << 20, System::nanoTime, random);
      var environment =
          new Environment(scheduler, (_, _, _) -> {}, random, TUNING, Waiter.BLOCKING);
      var session = new Session(new Storage(raid, logs, environment), Waiter.BLOCKING);
      prepare(shelf, session);

      List<Future<?>> clients = new ArrayList<>();
      for (int client = 0; client < CLIENTS; client++) {
        int number = client;
        Handle root = session.root("vol");
        clients.add(threads.submit(() -> workUntilHalted(session, root, number)));
      }
      try {
        administer(session);
      } finally {
        session.storage().close();
      }
      for (Future<?> client : clients) {
        client.get();
      }

      try (var storage = new Storage(raid, logs, environment)) {
        storage.start();
        var again = new Session(storage, Waiter.BLOCKING);
        for (int client = 0; client < CLIENTS; client++) {
          Handle own = again.lookup(again.root("vol"), "own" + client);
          assertThat(Arrays.mismatch(again.read(own, 0, FILE_BYTES), models[client])).isNegative();
        }
      }
      List<String> findings = new ArrayList<>();
      try (RaidArray array = raid.open(raid.find().getFirst().id(), true)) {
        Checker.check(array, logs, findings::add);
      }
      assertThat(findings).isEmpty();
    }
  }

  private void prepare(DiskShelf shelf, Session session) throws IOException {
    List<String> disks = List.of("d0", "d1", "d2", "d3");
    for (String disk : disks) {
      shelf.create(disk, 64 << 20);
    }
    session.storage().aggregates().create("aggr", RaidLevel.RAID4, disks, false);
    session.storage().volumes().create("vol", "aggr", 1L << 30);
    session.create(session.root("vol"), "hot", new byte[HOT_BYTES]);
    for (int client = 0; client < CLIENTS; client++) {
      session.create(session.root("vol"), "own" + client, models[client]);
    }
  }

  /** Keeps a few snapshots, each of which must go on showing what it showed first. */
  private void administer(Session session) {
    record Kept(Snapshot snapshot, byte[] own) {}
    Handle root = session.root("vol");
    var kept = new ArrayDeque<Kept>();
    for (int round = 0; round < ROUNDS; round++) {
      Snapshot snapshot = session.storage().snapshots().create(root.volumeId(), "s" + round);
      assertUniform(session, session.lookup(root, ".snapshot", snapshot.name(), "hot"));
      kept.add(new Kept(snapshot, readFrozen(session, root, snapshot)));
      if (kept.size() > 3) {
        Kept old = round % 2 == 0 ? kept.removeFirst() : kept.removeLast();
        assertThat(Arrays.mismatch(readFrozen(session, root, old.snapshot()), old.own()))
            .isNegative();
        session.storage().snapshots().delete(root.volumeId(), Set.of(old.snapshot().id()));
      }
    }
  }

  private static byte[] readFrozen(Session session, Handle root, Snapshot snapshot) {
    return session.read(session.lookup(root, ".snapshot", snapshot.name(), "own0"), 0, FILE_BYTES);
  }

  private void workUntilHalted(Session session, Handle root, int client) {
    var random = new Random(client);
    try {
      Handle own = session.lookup(root, "own" + client);
      Handle hot = session.lookup(root, "hot");
      for (int step = 0; ; step++) {
        useOwn(session, own, models[client], random);
        byte[] uniform = new byte[HOT_BYTES];
        Arrays.fill(uniform, (byte) random.nextInt());
        session.write(hot, 0, uniform, random.nextBoolean());
        assertUniform(session, hot);
        String name = "temporary" + client;
        if (step % 16 == client) {
          var clone =
              new FileRequest.CloneFile(root, FileName.of(name), hot, false, NewAttributes.NONE);
          assertUniform(session, session.ask(clone).file().handle());
        } else {
          session.create(root, name, uniform);
        }
        session.remove(root, name);
      }
    } catch (CompletionException failure) {
      assertThat(failure.getCause())
          .isInstanceOfSatisfying(
              FileException.class,
              refusal -> assertThat(refusal.error()).isEqualTo(FileError.TRY_AGAIN));
    }
  }

  private static void useOwn(Session session, Handle own, byte[] model, Random random) {
    int offset = random.nextInt(FILE_BYTES);
    byte[] bytes = new byte[Math.min(FILE_BYTES - offset, 1 << random.nextInt(19))];
    if (random.nextInt(5) == 0) {
      session.ask(new FileRequest.Punch(own, offset, bytes.length));
    } else {
      random.nextBytes(bytes);
      session.write(own, offset, bytes, random.nextBoolean());
    }
    System.arraycopy(bytes, 0, model, offset, bytes.length);
    assertThat(Arrays.mismatch(session.read(own, 0, FILE_BYTES), model)).isNegative();
  }

  private static void assertUniform(Session session, Handle file) {
    byte[] bytes = session.read(file, 0, HOT_BYTES);
    assertThat(bytes.length).isEqualTo(HOT_BYTES);
    assertThat(Arrays.mismatch(bytes, 1, HOT_BYTES, bytes, 0, HOT_BYTES - 1)).isNegative();
  }
}
