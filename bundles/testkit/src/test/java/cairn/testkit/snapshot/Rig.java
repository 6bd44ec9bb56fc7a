package cairn.testkit.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.node.Events;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionException;

/** The real file system on a simulated disk, with the volume {@code vol0}. */
final class Rig {
  final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(1, 64 << 20, 4 << 20, 3));
  final Handle root;
  final long volumeId;
  SimulatedScheduler scheduler;
  Events events;
  Storage storage;
  SnapshotStore store;

  private final SplittableRandom random = new SplittableRandom(1);

  Rig() {
    boot();
    storage.aggregates().create("aggr0", RaidLevel.RAID0, List.of("d0"), false);
    storage.volumes().create("vol0", "aggr0", 1L << 30);
    root = volume().root();
    volumeId = root.volumeId();
  }

  void crashAndBoot() {
    hardware.cutPower();
    boot();
  }

  VolumeInfo volume() {
    return storage.volumes().find("vol0").orElseThrow();
  }

  List<String> names() {
    return store.list(volumeId).stream().map(Snapshot::name).toList();
  }

  long id(String name) {
    return store.list(volumeId).get(names().indexOf(name)).id();
  }

  Handle create(String name) {
    var request =
        new FileRequest.Create(
            root, FileName.of(name), new NewFile.Regular(false), NewAttributes.NONE);
    return ask(request).file().handle();
  }

  void write(Handle file, long offsetBytes, byte[] bytes) {
    ask(new FileRequest.Write(file, offsetBytes, ByteBuffer.wrap(bytes), false));
  }

  byte[] read(Handle file, long offsetBytes, int lengthBytes) {
    byte[] bytes = new byte[lengthBytes];
    ask(new FileRequest.Read(file, offsetBytes, ByteBuffer.wrap(bytes)));
    return bytes;
  }

  byte[] bytes(int lengthBytes) {
    byte[] bytes = new byte[lengthBytes];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Fills the aggregate from another volume, named {@code filler}, to the last block. */
  void fillAggregate() {
    storage.volumes().create("filler", "aggr0", 1L << 30);
    Handle top = storage.volumes().find("filler").orElseThrow().root();
    var request =
        new FileRequest.Create(
            top, FileName.of("f"), new NewFile.Regular(false), NewAttributes.NONE);
    Handle file = ask(request).file().handle();
    long offsetBytes = 0;
    for (int pieceBytes = 1 << 20; pieceBytes >= 4096; ) {
      try {
        write(file, offsetBytes, new byte[pieceBytes]);
        offsetBytes += pieceBytes;
      } catch (CompletionException refused) {
        assertThat(((FileException) refused.getCause()).error()).isEqualTo(FileError.NO_SPACE);
        pieceBytes /= 16;
      }
    }
  }

  <R> R ask(FileRequest<R> request) {
    return scheduler.await(storage.files().submit(Caller.SYSTEM, request));
  }

  private void boot() {
    SimulatedHardware.Stack stack = hardware.boot();
    scheduler = stack.scheduler();
    events = stack.events();
    var environment =
        new Environment(
            scheduler, events, random.split(), Tuning.standard(16 << 20), scheduler::await);
    storage = new Storage(stack.raid(), stack.logs(), environment);
    store = storage.snapshots();
    try {
      storage.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
