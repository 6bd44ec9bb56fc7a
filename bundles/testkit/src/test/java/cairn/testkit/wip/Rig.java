package cairn.testkit.wip;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.FileLayouts.Block;
import cairn.api.layout.Outcome;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.VolumeInfo;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.check.Checker;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.wip.policy.WriteInPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** The real stack on three disks with parity, the volume {@code vol0}, and the shipped policy. */
final class Rig {
  static final int BLOCK = FileLayouts.BLOCK_BYTES;
  static final int PLOT = FileLayouts.PLOT_BLOCKS;
  static final Map<String, Object> SHIPPED = properties("wip", -100);

  private static final int PIECE_BLOCKS = 256;

  final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(3, 66 << 20, 16 << 20, 2));
  final SplittableRandom random = new SplittableRandom(1);
  final long volumeId;
  SimulatedHardware.Stack stack;
  Storage storage;

  /** A file, and what it must hold. */
  final class File {
    final Handle handle;
    final byte[] bytes;

    File(Handle handle, byte[] bytes) {
      this.handle = handle;
      this.bytes = bytes;
    }

    void overwrite(int fbn, int blocks) {
      write(fbn * BLOCK, blocks * BLOCK);
    }

    void write(int offsetBytes, int lengthBytes) {
      byte[] fresh = new byte[lengthBytes];
      random.nextBytes(fresh);
      System.arraycopy(fresh, 0, bytes, offsetBytes, lengthBytes);
      ask(new FileRequest.Write(handle, offsetBytes, ByteBuffer.wrap(fresh), false));
    }

    /** Overwrites single blocks anywhere. */
    void age(int writes) {
      random.ints(writes, 0, bytes.length / BLOCK).forEach(fbn -> overwrite(fbn, 1));
    }

    File fill() {
      for (int fbn = 0; fbn < bytes.length / BLOCK; fbn += PIECE_BLOCKS) {
        overwrite(fbn, Math.min(PIECE_BLOCKS, bytes.length / BLOCK - fbn));
      }
      sync();
      return this;
    }

    File mark() {
      ask(new FileRequest.SetFlags(handle, Set.of(FileFlag.WRITE_IN_PLACE), Set.of()));
      return this;
    }

    /** Takes a snapshot of the volume, and returns this file in it. */
    File snapshot(String name) {
      long id = storage.snapshots().create(handle.volumeId(), name).id();
      return copyAt(new Handle(handle.volumeId(), id, handle.inode(), handle.generation()));
    }

    File copyAt(Handle other) {
      return new File(other, bytes.clone());
    }

    List<Block> layout() {
      sync();
      return storage.layouts().blocks(handle, 0, FileLayouts.MAX_BLOCKS);
    }

    List<Long> pvbns() {
      return layout().stream().map(Block::pvbn).toList();
    }

    /** The runs in which fbn and pvbn rise together, none reaching beyond a plot. */
    long runs() {
      return layout().stream()
          .map(block -> List.of(block.fbn() / PLOT, block.pvbn() - block.fbn()))
          .distinct()
          .count();
    }

    /** Without those that no block had. */
    Map<Outcome, Long> outcomes() {
      sync();
      Map<Outcome, Long> counts = new EnumMap<>(storage.layouts().outcomes(handle));
      counts.values().removeIf(blocks -> blocks == 0);
      return counts;
    }

    void verify() {
      byte[] read = new byte[bytes.length];
      for (int at = 0; at < read.length; at += PIECE_BLOCKS * BLOCK) {
        int lengthBytes = Math.min(PIECE_BLOCKS * BLOCK, read.length - at);
        ask(new FileRequest.Read(handle, at, ByteBuffer.wrap(read, at, lengthBytes)));
      }
      assertThat(Arrays.mismatch(read, bytes)).as("where %s differs", handle).isEqualTo(-1);
    }
  }

  Rig() {
    boot(true);
    storage.aggregates().create("aggr0", RaidLevel.RAID4, List.of("d0", "d1", "d2"), false);
    storage.volumes().create("vol0", "aggr0", 1L << 30);
    volumeId = volume().root().volumeId();
  }

  /** The ranking serves as the service's id too. */
  static Map<String, Object> properties(String name, int ranking) {
    return Map.of(
        WriteAllocationPolicy.NAME, name, "service.ranking", ranking, "service.id", (long) ranking);
  }

  /** Cuts the power, if it is on, and recovers. */
  void boot(boolean withPolicy) {
    stack = hardware.boot();
    var scheduler = stack.scheduler();
    var environment =
        new Environment(
            scheduler, stack.events(), random.split(), Tuning.standard(8 << 20), scheduler::await);
    storage = new Storage(stack.raid(), stack.logs(), environment);
    if (withPolicy) {
      storage.policies().add(new WriteInPlace(), SHIPPED);
    }
    try {
      storage.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  VolumeInfo volume() {
    return storage.volumes().find("vol0").orElseThrow();
  }

  /** An empty file that is meant to have so many blocks. */
  File create(String name, int blocks) {
    var request =
        new FileRequest.Create(
            volume().root(), FileName.of(name), new NewFile.Regular(false), NewAttributes.NONE);
    return new File(ask(request).file().handle(), new byte[blocks * BLOCK]);
  }

  File cloneOf(File source, String name) {
    var request =
        new FileRequest.CloneFile(
            volume().root(), FileName.of(name), source.handle, false, NewAttributes.NONE);
    return source.copyAt(ask(request).file().handle());
  }

  void sync() {
    storage.aggregates().sync();
  }

  List<String> events(String code) {
    return hardware.events().stream()
        .filter(event -> event.code().equals(code))
        .map(SimulatedHardware.Event::message)
        .toList();
  }

  /** Halts, damages a block on its disk, and boots. */
  void rot(long pvbn) throws IOException {
    List<String> dataDisks =
        storage.aggregates().list().getFirst().raid().members().stream()
            .filter(member -> member.role() == ArrayStatus.Role.DATA)
            .map(ArrayStatus.Member::disk)
            .toList();
    storage.close();
    stack = hardware.bootReadOnly();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      List<Long> firstPvbns = array.geometry().getFirst().firstPvbns();
      int column = pvbn < firstPvbns.getLast() ? 0 : 1;
      hardware.disk(dataDisks.get(column)).rot((1 << 20) + (pvbn - firstPvbns.get(column)) * BLOCK);
    }
    boot(true);
  }

  /** Halts, runs the checker, and reads the files from the disks in a new boot. */
  void check(File... files) throws IOException {
    storage.close();
    stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
    }
    assertThat(findings).isEmpty();
    boot(true);
    Arrays.stream(files).forEach(File::verify);
  }

  <R> R ask(FileRequest<R> request) {
    return stack.scheduler().await(storage.files().submit(Caller.SYSTEM, request));
  }
}
