package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.Qtrees.Qtree;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.check.Checker;
import cairn.fs.service.Storage;
import cairn.mirror.engine.Host;
import cairn.mirror.engine.Workers;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import cairn.wip.policy.WriteInPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * The real storage stack on simulated disks, with the volume {@code vol0}, through all its boots.
 */
final class SimulatedFiler {
  /** Unwinds whatever was waiting when the power went. */
  static final class PowerOff extends Error {
    private static final long serialVersionUID = 1;
  }

  final SimulatedHardware hardware;
  Storage storage;
  Host host;
  SimulatedScheduler scheduler;

  private final SplittableRandom random;
  private final Tuning tuning;
  private int snapshotsTaken;

  /** One disk of 256 MiB. */
  SimulatedFiler(long seed) {
    this(seed, RaidLevel.RAID0, 1, 256 << 20, Tuning.standard(16 << 20));
  }

  SimulatedFiler(long seed, RaidLevel level, int dataDisks, long diskBytes, Tuning tuning) {
    random = new SplittableRandom(seed);
    this.tuning = tuning;
    int disks = dataDisks + level.parityDisks();
    hardware =
        new SimulatedHardware(seed, new SimulatedHardware.Settings(disks, diskBytes, 4 << 20, 4));
    boot();
    List<String> names = hardware.disks().stream().map(SimulatedDisk::name).toList();
    storage.aggregates().create("aggr0", level, names, false);
    storage.volumes().create("vol0", "aggr0", 1L << 30);
  }

  /** Cuts the power, if it is on, and starts again. */
  void boot() {
    SimulatedHardware.Stack stack = hardware.boot();
    scheduler = stack.scheduler();
    var environment =
        new Environment(scheduler, stack.events(), random.split(), tuning, this::join);
    storage = new Storage(stack.raid(), stack.logs(), environment);
    storage.policies().add(new WriteInPlace(), Map.of("service.id", 1L));
    host =
        new Host(
            storage.volumes(),
            storage.settings(),
            storage.snapshots(),
            storage.qtrees(),
            storage.files(),
            stack.events(),
            scheduler,
            new InlineWorkers());
    try {
      storage.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Cuts the power, runs the checker, and starts again. */
  void checkAndBoot() {
    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    assertThat(findings).isEmpty();
    boot();
  }

  Handle root() {
    return storage.volumes().find("vol0").orElseThrow().root();
  }

  long volumeId() {
    return root().volumeId();
  }

  Qtree newQtree(String name) {
    return storage.qtrees().create(volumeId(), name);
  }

  Snapshot snapshot() {
    return storage.snapshots().create(volumeId(), "taken." + snapshotsTaken++);
  }

  /** Makes a request as root on a client. */
  <R> R ask(FileRequest<R> request) {
    return host.call(Caller.SYSTEM, request);
  }

  Handle create(Handle directory, String name, NewFile what) {
    return ask(new FileRequest.Create(directory, FileName.of(name), what, NewAttributes.NONE))
        .file()
        .handle();
  }

  /** Makes a regular file of random bytes. */
  Handle create(Handle directory, String name, int sizeBytes) {
    Handle file = create(directory, name, new NewFile.Regular(false));
    write(file, 0, sizeBytes);
    return file;
  }

  /** Writes random bytes. */
  void write(Handle file, long offsetBytes, int lengthBytes) {
    for (int done = 0; done < lengthBytes; done += 1 << 20) {
      byte[] bytes = new byte[Math.min(1 << 20, lengthBytes - done)];
      random.nextBytes(bytes);
      ask(new FileRequest.Write(file, offsetBytes + done, ByteBuffer.wrap(bytes), false));
    }
  }

  private <T> T join(CompletableFuture<T> future) {
    runUntilDone(future);
    return future.join();
  }

  private void runUntilDone(CompletableFuture<?> future) {
    scheduler.runUntil(() -> future.isDone() || !hardware.hasPower());
    if (!hardware.hasPower()) {
      throw new PowerOff();
    }
  }

  private final class InlineWorkers implements Workers {
    @Override
    public void execute(Runnable task) {
      task.run();
    }

    @Override
    public <T> T await(CompletableFuture<T> future) {
      runUntilDone(future);
      return Workers.super.await(future);
    }
  }
}
