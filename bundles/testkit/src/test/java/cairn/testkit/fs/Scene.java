package cairn.testkit.fs;

import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.layout.FileLayouts;
import cairn.api.raid.RaidLevel;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.aggregate.Waiter;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.device.SimulatedHardware;
import cairn.wip.policy.WriteInPlace;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** The disks of a halted filer with a marked file, and the writes that the file is about to get. */
final class Scene {
  static final String AGGREGATE = "aggr0";
  static final String VOLUME = "vol0";
  static final int BLOCK_BYTES = FileLayouts.BLOCK_BYTES;
  static final int FILE_BLOCKS = 24;
  static final long NO_CUT = Long.MAX_VALUE;

  private static final int DATA_DISKS = 3;

  /** No consistency point comes unasked, and each takes several steps. */
  private static final Tuning TUNING =
      new Tuning(256 << 10, 4096, 24, 4, Duration.ofMinutes(30), 16, 100_000);

  record Write(int offsetBytes, byte[] bytes) {}

  final Session session;
  final Handle file;
  final List<Write> writes = new ArrayList<>();

  /** The files, live or in a snapshot, that must go on reading as they do. */
  final Map<Handle, byte[]> kept = new LinkedHashMap<>();

  final byte[] oldBytes;
  final List<FileLayouts.Block> oldLayout;

  /** Blocks from this one on have a right to another pvbn. */
  int firstMovingFbn = FILE_BLOCKS;

  boolean reallocates;
  boolean endsInOrder;

  private final SplittableRandom random = new SplittableRandom(1);
  private final SimulatedHardware.Settings settings;
  private final List<SimulatedDisk.Image> images;

  /** The planned writes are a block, a pair, and a run that is long enough to bypass the log. */
  Scene(Situation situation, RaidLevel level) throws IOException {
    int disks = DATA_DISKS + level.parityDisks();
    settings = new SimulatedHardware.Settings(disks, situation.diskBytes(), 2 << 20, DATA_DISKS);
    var hardware = new SimulatedHardware(1, settings);
    session = boot(hardware, true);
    List<String> names = hardware.disks().stream().map(SimulatedDisk::name).toList();
    storage().aggregates().create(AGGREGATE, level, names, false);
    storage().volumes().create(VOLUME, AGGREGATE, 1L << 30);
    Handle directory = session.create(root(), "marked", new NewFile.Directory());
    session.ask(new FileRequest.SetFlags(directory, Set.of(FileFlag.WRITE_IN_PLACE), Set.of()));
    file = session.create(directory, "file", new NewFile.Regular(false));
    Handle neighbour = session.create(root(), "neighbour", new NewFile.Regular(false));
    session.write(file, 0, bytes(FILE_BLOCKS * BLOCK_BYTES), false);
    session.write(neighbour, 0, bytes(FILE_BLOCKS / 2 * BLOCK_BYTES), false);
    storage().aggregates().sync();
    keep(neighbour);
    plan(BLOCK_BYTES, BLOCK_BYTES);
    plan(3 * BLOCK_BYTES, 2 * BLOCK_BYTES);
    plan(7 * BLOCK_BYTES, 16 * BLOCK_BYTES);
    situation.preparation.accept(this);
    storage().aggregates().sync();
    oldBytes = read(file);
    oldLayout = storage().layouts().blocks(file, 0, FILE_BLOCKS);
    storage().close();
    images = hardware.disks().stream().map(SimulatedDisk::image).toList();
  }

  /** A machine with copies of the disks. Every one does the same, write for write. */
  SimulatedHardware copy() {
    var hardware = new SimulatedHardware(1, settings);
    for (int disk = 0; disk < images.size(); disk++) {
      hardware.disks().get(disk).restore(images.get(disk));
    }
    return hardware;
  }

  static Session boot(SimulatedHardware hardware, boolean withPolicy) throws IOException {
    return boot(hardware, withPolicy, NO_CUT);
  }

  /** The power goes after so many writes and flushes. */
  static Session boot(SimulatedHardware hardware, boolean withPolicy, long cut) throws IOException {
    SimulatedHardware.Stack stack = hardware.boot();
    hardware.cutPowerAfter(cut);
    Waiter waiter = stack.scheduler()::await;
    var environment =
        new Environment(stack.scheduler(), stack.events(), new SplittableRandom(1), TUNING, waiter);
    var storage = new Storage(stack.raid(), stack.logs(), environment);
    if (withPolicy) {
      storage.policies().add(new WriteInPlace(), Map.of("service.id", 1L));
    }
    storage.start();
    return new Session(storage, waiter);
  }

  /** Makes the planned writes, and waits until they are stable. */
  void write(Session other) {
    for (Write write : writes) {
      var request =
          new FileRequest.Write(file, write.offsetBytes(), ByteBuffer.wrap(write.bytes()), true);
      other.waiter().await(other.storage().files().submit(Caller.GUARDIAN, request));
    }
  }

  byte[] newBytes() {
    ByteBuffer bytes = ByteBuffer.wrap(oldBytes.clone());
    writes.forEach(write -> bytes.put(write.offsetBytes(), write.bytes()));
    return bytes.array();
  }

  Storage storage() {
    return session.storage();
  }

  Handle root() {
    return session.root(VOLUME);
  }

  byte[] read(Handle any) {
    return session.read(any, 0, FILE_BLOCKS * BLOCK_BYTES);
  }

  void plan(int offsetBytes, int lengthBytes) {
    writes.add(new Write(offsetBytes, bytes(lengthBytes)));
  }

  void keep(Handle other) {
    kept.put(other, read(other));
  }

  void movesFrom(int fbn) {
    firstMovingFbn = fbn;
  }

  long snapshot(String name) {
    long id = storage().snapshots().create(file.volumeId(), name).id();
    keep(new Handle(file.volumeId(), id, file.inode(), file.generation()));
    return id;
  }

  void rewrite(int fromFbn, int toFbn) {
    session.write(file, (long) fromFbn * BLOCK_BYTES, bytes((toFbn - fromFbn) * BLOCK_BYTES), true);
  }

  void resize(long sizeBytes) {
    session.ask(new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(sizeBytes), null));
  }

  void flag(Set<FileFlag> set, Set<FileFlag> clear) {
    session.ask(new FileRequest.SetFlags(file, set, clear));
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
