package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.node.Scheduler;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidLevel;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import cairn.testkit.model.Dice;
import cairn.wip.policy.WriteInPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Starts a read after each task of a consistency point that moves blocks. The read has found its
 * pvbns, and does not get to the disks for as long as the filer has anything else to do.
 */
class SlowReaderTest {
  /** What is read. */
  enum Image {
    SNAPSHOT,
    LIVE
  }

  /** Three times what the cache holds. */
  private static final int FILE_BYTES = 96 * 4096;

  private static final long DISK_BYTES = 8 << 20;
  private static final Tuning TUNING =
      new Tuning(128 << 10, 4096, 24, 4, Duration.ofMinutes(30), 64, 100_000);

  @ParameterizedTest
  @EnumSource
  void itsBlocksStayWhereTheyWere(Image image) throws IOException {
    int tasks = 0;
    while (new Run().readsAfter(tasks, image)) {
      tasks++;
    }
    assertThat(tasks).as("the tasks of the consistency point").isGreaterThan(10);
  }

  /** One filer. It is its own scheduler and waiter, so that it can keep a read's tasks back. */
  private static final class Run implements Scheduler, Waiter {
    private final SimulatedHardware hardware =
        new SimulatedHardware(1, new SimulatedHardware.Settings(3, DISK_BYTES, 2 << 20, 2));
    private final SimulatedHardware.Stack stack = hardware.boot();
    private final SimulatedScheduler tasks = stack.scheduler();
    private final List<Runnable> keptBack = new ArrayList<>();
    private final Dice dice = new Dice(1);
    private final byte[] found = new byte[FILE_BYTES];
    private final Storage storage =
        new Storage(
            stack.raid(),
            stack.logs(),
            new Environment(this, stack.events(), dice.split(), TUNING, this));
    private final Session session = new Session(storage, this);
    private boolean keepsBack;
    private int tasksBeforeRead = -1;
    private Handle target;
    private CompletableFuture<?> read;

    /** Returns false if the consistency point is over before so many tasks have run. */
    boolean readsAfter(int count, Image image) throws IOException {
      storage.policies().add(new WriteInPlace(), Map.of("service.id", 1L));
      storage.start();
      storage.aggregates().create("aggr", RaidLevel.RAID4, List.of("d0", "d1", "d2"), false);
      storage.volumes().create("vol", "aggr", 1L << 30);
      byte[] old = dice.bytes(FILE_BYTES);
      Handle file = session.create(session.root("vol"), "file", old);
      session.ask(new FileRequest.SetFlags(file, Set.of(FileFlag.WRITE_IN_PLACE), Set.of()));
      long id = storage.snapshots().create(file.volumeId(), "old").id();
      var frozen = new Handle(file.volumeId(), id, file.inode(), file.generation());
      target = image == Image.LIVE ? file : frozen;
      byte[] fresh = dice.bytes(FILE_BYTES);
      session.write(file, 0, fresh, true);
      tasksBeforeRead = count;
      storage.aggregates().sync();
      if (read == null) {
        return false;
      }
      for (int other = 0; other < 3 && !read.isDone(); other++) {
        session.create(session.root("vol"), "other" + other, dice.bytes(2 * FILE_BYTES));
        storage.aggregates().sync();
      }
      release();
      Throwable failure = tasks.await(read.handle((_, cause) -> cause));
      assertThat(failure).as("the failure, after %d tasks", count).isNull();
      assertThat(Arrays.mismatch(found, image == Image.LIVE ? fresh : old))
          .as("the first wrong byte, after %d tasks", count)
          .isNegative();
      return true;
    }

    @Override
    public <T> T await(CompletableFuture<T> future) {
      while (!future.isDone()) {
        if (tasksBeforeRead-- == 0) {
          startRead();
        }
        if (!tasks.step()) {
          if (keptBack.isEmpty()) {
            return tasks.await(future);
          }
          replaceDataDisks();
          release();
        }
      }
      return future.join();
    }

    /** A read that is let through first brings the trees into the cache. */
    private void startRead() {
      keepsBack = true;
      submit(new byte[FILE_BYTES]);
      while (!keptBack.isEmpty()) {
        keptBack.removeFirst().run();
      }
      read = submit(found);
      keepsBack = false;
    }

    private CompletableFuture<?> submit(byte[] into) {
      var request = new FileRequest.Read(target, 0, ByteBuffer.wrap(into));
      return storage.files().submit(Caller.SYSTEM, request);
    }

    /** A rebuild copies only what is live, which must include what the read is about to fetch. */
    private void replaceDataDisks() {
      try {
        for (String disk : List.of("d0", "d1")) {
          stack.disks().create(disk + "spare", DISK_BYTES);
          stack.raid().failDisk(disk);
          tasks.runUntil(
              () ->
                  storage.aggregates().list().getFirst().raid().state()
                      == ArrayStatus.State.ONLINE);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void release() {
      keptBack.forEach(tasks::execute);
      keptBack.clear();
    }

    @Override
    public void execute(Runnable task) {
      if (keepsBack) {
        keptBack.add(task);
      } else {
        tasks.execute(task);
      }
    }

    @Override
    public void schedule(Duration delay, Runnable task) {
      tasks.schedule(delay, task);
    }

    @Override
    public long nanoTime() {
      return tasks.nanoTime();
    }

    @Override
    public Instant now() {
      return tasks.now();
    }
  }
}
