package cairn.testkit.dedupe;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.VolumeInfo;
import cairn.dedupe.Deduplicator;
import cairn.dedupe.Surroundings;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.List;
import java.util.SplittableRandom;

/** One boot of the real stack and a deduplicator, whose table holds about a hundred blocks. */
final class Rig {
  private static final long TABLE_BYTES = 4400;
  private static final int PIECE_BYTES = 64 << 10;

  final SimulatedScheduler scheduler;
  final Storage storage;
  final Surroundings surroundings;
  final Deduplicator deduplicator;

  private final SimulatedHardware hardware;

  /** Makes {@code vol0} on new disks. */
  static Rig fresh() throws IOException {
    var rig =
        new Rig(new SimulatedHardware(1, new SimulatedHardware.Settings(3, 32 << 20, 4 << 20, 3)));
    rig.storage.aggregates().create("aggr0", RaidLevel.RAID4, List.of("d0", "d1", "d2"), false);
    rig.storage.volumes().create("vol0", "aggr0", 1L << 30);
    return rig;
  }

  private Rig(SimulatedHardware hardware) throws IOException {
    this.hardware = hardware;
    SimulatedHardware.Stack stack = hardware.boot();
    scheduler = stack.scheduler();
    storage =
        new Storage(
            stack.raid(),
            stack.logs(),
            new Environment(
                scheduler,
                stack.events(),
                new SplittableRandom(1),
                Tuning.small(),
                scheduler::await));
    storage.start();
    surroundings =
        new Surroundings(
            storage.volumes(),
            storage.settings(),
            storage.sharing(),
            scheduler,
            stack.events(),
            ZoneOffset.UTC,
            () -> TABLE_BYTES,
            () -> 0);
    deduplicator = new Deduplicator(surroundings);
  }

  Rig afterPowerCut() throws IOException {
    deduplicator.close();
    hardware.cutPower();
    return new Rig(hardware);
  }

  VolumeInfo volume() {
    return storage.volumes().find("vol0").orElseThrow();
  }

  long id() {
    return volume().root().volumeId();
  }

  Deduplicator.Status status() {
    return deduplicator.status(id());
  }

  void put(String name, byte[] bytes) {
    var create =
        new FileRequest.Create(
            volume().root(), FileName.of(name), new NewFile.Regular(true), NewAttributes.NONE);
    Handle file = ask(create).file().handle();
    for (int at = 0; at < bytes.length; at += PIECE_BYTES) {
      ByteBuffer piece = ByteBuffer.wrap(bytes, at, Math.min(PIECE_BYTES, bytes.length - at));
      ask(new FileRequest.Write(file, at, piece, false));
    }
    ask(new FileRequest.Commit(file));
  }

  byte[] get(String name) {
    var file = ask(new FileRequest.Lookup(volume().root(), FileName.of(name), false)).file();
    byte[] bytes = new byte[(int) file.sizeBytes()];
    for (int at = 0; at < bytes.length; at += PIECE_BYTES) {
      ByteBuffer piece = ByteBuffer.wrap(bytes, at, Math.min(PIECE_BYTES, bytes.length - at));
      ask(new FileRequest.Read(file.handle(), at, piece));
    }
    return bytes;
  }

  <R> R ask(FileRequest<R> request) {
    return scheduler.await(storage.files().submit(Caller.SYSTEM, request));
  }
}
