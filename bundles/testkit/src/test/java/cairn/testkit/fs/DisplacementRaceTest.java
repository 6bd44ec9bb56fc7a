package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.Outcome;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.RaidService;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.check.Checker;
import cairn.fs.service.Storage;
import cairn.raid.RaidManager;
import cairn.testkit.ThreadScheduler;
import cairn.testkit.device.SimulatedHardware;
import cairn.wip.policy.WriteInPlace;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Readers of snapshots, scrubs and rebuilds on real threads, while the snapshots' blocks are
 * displaced. In each round one read is held up on its way to a pvbn that is being overwritten.
 */
@Timeout(300)
class DisplacementRaceTest {
  private static final int BLOCK_BYTES = FileLayouts.BLOCK_BYTES;
  private static final int FILE_BLOCKS = 160;
  private static final int READERS = 3;
  private static final int MOST_SNAPSHOTS = 8;
  private static final int LEAST_ROUNDS = 24;
  private static final List<String> MEMBERS = List.of("d0", "d1", "d2", "d3", "d4");
  private static final Tuning TUNING =
      new Tuning(128 << 10, 4096, 24, 4, Duration.ofMinutes(30), 16, 256);

  /** The held read goes on when the consistency point is over. A sound one waits for the read. */
  private static final long HOLD_MILLIS = 60;

  /** The same in one round of the first few, to give a busy machine the time to go wrong. */
  private static final long LONG_HOLD_MILLIS = 1500;

  private record Frozen(Handle file, byte[] bytes) {}

  private final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(7, 24 << 20, 4 << 20, 3));
  private final List<Frozen> snapshots = new CopyOnWriteArrayList<>();
  private final List<String> events = new CopyOnWriteArrayList<>();
  private final AtomicBoolean holdNextRead = new AtomicBoolean();
  private final Semaphore holding = new Semaphore(0);
  private final Semaphore committed = new Semaphore(0);
  private final AtomicInteger rebuilds = new AtomicInteger();
  private final StampedLock reading = new StampedLock();
  private int snapshotsMade;
  private volatile long holdMillis;
  private volatile Set<Long> homes = Set.of();
  private volatile boolean done;

  @Test
  void everySnapshotReadsItsOwnBytesAndNothingIsRepaired() throws Exception {
    SimulatedHardware.Stack stack = hardware.boot();
    try (var scheduler = new ThreadScheduler()) {
      var raid = new RaidManager(stack.disks(), scheduler, (_, code, _) -> events.add(code), 3);
      var environment =
          new Environment(
              scheduler, (_, code, _) -> events.add(code), new Random(1), TUNING, Waiter.BLOCKING);
      try (var storage = new Storage(holdingReads(raid), stack.logs(), environment)) {
        storage.policies().add(new WriteInPlace(), Map.of("service.id", 1L));
        storage.aggregates().create("aggr", RaidLevel.RAID_DP, MEMBERS, false);
        storage.volumes().create("vol", "aggr", 1L << 30);
        race(new Session(storage, Waiter.BLOCKING), raid);
      }
    }
    assertThat(events)
        .allMatch(code -> code.matches("raid\\.(scrub|rebuild|disk)\\..*|fs\\.aggregate\\..*"));
    stack = hardware.bootReadOnly();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      List<String> findings = new ArrayList<>();
      Checker.check(array, stack.logs(), findings::add);
      assertThat(findings).isEmpty();
    }
  }

  private void race(Session session, RaidManager raid) throws Exception {
    var random = new Random(1);
    byte[] bytes = new byte[FILE_BLOCKS * BLOCK_BYTES];
    random.nextBytes(bytes);
    Handle file = session.create(session.root("vol"), "file", bytes);
    session.ask(new FileRequest.SetFlags(file, Set.of(FileFlag.WRITE_IN_PLACE), Set.of()));
    snapshot(session, file, bytes);
    List<Long> layout = pvbns(session, file);
    homes = Set.copyOf(layout);
    List<Future<Boolean>> others = new ArrayList<>();
    int round = 0;
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      try {
        for (int reader = 0; reader < READERS; reader++) {
          var own = new Random(reader);
          others.add(threads.submit(untilDone(() -> read(session, own))));
        }
        others.add(threads.submit(untilDone(() -> scrubAndRebuild(session, raid))));
        for (; (round < LEAST_ROUNDS || rebuilds.get() < 2) && !done; round++) {
          random.nextBytes(bytes);
          holdMillis = round == MOST_SNAPSHOTS ? LONG_HOLD_MILLIS : HOLD_MILLIS;
          overwrite(session, file, bytes);
          snapshot(session, file, bytes);
        }
      } finally {
        done = true;
      }
    }
    for (Future<Boolean> other : others) {
      other.get();
    }
    assertThat(pvbns(session, file)).isEqualTo(layout);
    assertThat(session.storage().layouts().outcomes(file))
        .containsEntry(Outcome.DISPLACED, (long) round * FILE_BLOCKS);
    for (Frozen frozen : snapshots) {
      assertThat(Arrays.mismatch(session.read(frozen.file(), 0, bytes.length), frozen.bytes()))
          .isNegative();
    }
  }

  private void overwrite(Session session, Handle file, byte[] bytes) throws InterruptedException {
    session.write(file, 0, bytes, false);
    committed.drainPermits();
    holdNextRead.set(true);
    while (!done && !holding.tryAcquire(HOLD_MILLIS, TimeUnit.MILLISECONDS)) {
      Thread.yield();
    }
    session.storage().aggregates().sync();
    committed.release();
  }

  private void snapshot(Session session, Handle file, byte[] bytes) {
    long id = session.storage().snapshots().create(file.volumeId(), "s" + snapshotsMade++).id();
    var frozen = new Handle(file.volumeId(), id, file.inode(), file.generation());
    snapshots.add(new Frozen(frozen, bytes.clone()));
    if (snapshots.size() > MOST_SNAPSHOTS) {
      long stamp = reading.writeLock();
      long oldest = snapshots.removeFirst().file().snapshotId();
      reading.unlockWrite(stamp);
      session.storage().snapshots().delete(file.volumeId(), Set.of(oldest));
    }
  }

  /** Mostly the newest snapshot, whose blocks are the next to be displaced. */
  private boolean read(Session session, Random random) throws InterruptedException {
    long stamp = reading.readLock();
    try {
      int count = snapshots.size();
      Frozen frozen = snapshots.get(random.nextInt(4) == 0 ? random.nextInt(count) : count - 1);
      int from = random.nextInt(frozen.bytes().length);
      byte[] found = session.read(frozen.file(), from, 1 + random.nextInt(16 * BLOCK_BYTES));
      assertThat(
              Arrays.mismatch(found, Arrays.copyOfRange(frozen.bytes(), from, from + found.length)))
          .as("the first wrong byte in %s", frozen.file())
          .isNegative();
    } finally {
      reading.unlockRead(stamp);
    }
    Thread.sleep(Duration.ofNanos(200_000));
    return true;
  }

  private boolean scrubAndRebuild(Session session, RaidManager raid) throws Exception {
    assertThat(session.storage().aggregates().scrub("aggr").get())
        .matches(result -> result.lostBlocks() == 0 && result.repairedBlocks() == 0);
    List<ArrayStatus.Member> members = status(session).members();
    String victim = members.get(rebuilds.get() % members.size()).disk();
    raid.failDisk(victim);
    while (status(session).state() != ArrayStatus.State.ONLINE) {
      Thread.sleep(5);
    }
    raid.unfailDisk(victim);
    return rebuilds.incrementAndGet() > 0;
  }

  private static ArrayStatus status(Session session) {
    return session.storage().aggregates().list().getFirst().raid();
  }

  private static List<Long> pvbns(Session session, Handle file) {
    return session.storage().layouts().blocks(file, 0, FILE_BLOCKS).stream()
        .map(FileLayouts.Block::pvbn)
        .toList();
  }

  /** The first to fail stops the others. */
  private Callable<Boolean> untilDone(Callable<Boolean> step) {
    return () -> {
      try {
        while (!done) {
          step.call();
        }
        return true;
      } finally {
        done = true;
      }
    };
  }

  private RaidService holdingReads(RaidService raid) {
    return proxy(
        RaidService.class,
        (_, method, arguments) -> {
          Object result = method.invoke(raid, arguments);
          return result instanceof RaidArray array ? holdingReads(array) : result;
        });
  }

  private RaidArray holdingReads(RaidArray array) {
    return proxy(
        RaidArray.class,
        (_, method, arguments) -> {
          if (method.getName().equals("read")
              && homes.contains(arguments[0])
              && holdNextRead.getAndSet(false)) {
            holding.release();
            boolean _ = committed.tryAcquire(holdMillis, TimeUnit.MILLISECONDS);
          }
          return method.invoke(array, arguments);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
