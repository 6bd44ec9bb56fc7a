package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.VolumeInfo;
import cairn.fs.check.Checker;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.wip.policy.WriteInPlace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** A simulated filer with one aggregate and the volume {@code vol0}, and the usual policy. */
final class Box {
  final SimulatedHardware hardware;
  Session session;

  private final SplittableRandom random;

  Box(long seed, RaidLevel level, int disks, long diskBytes) throws IOException {
    random = new SplittableRandom(seed);
    hardware =
        new SimulatedHardware(seed, new SimulatedHardware.Settings(disks, diskBytes, 4 << 20, 4));
    boot();
    storage()
        .aggregates()
        .create("aggr0", level, hardware.disks().stream().map(disk -> disk.name()).toList(), false);
    storage().volumes().create("vol0", "aggr0", 1L << 30);
  }

  /** Cuts the power, if it is on, and starts again. */
  void boot() throws IOException {
    session = Session.boot(hardware.boot(), random.nextLong());
    storage().policies().add(new WriteInPlace(), Map.of("service.id", 1L));
  }

  Storage storage() {
    return session.storage();
  }

  Handle root() {
    return session.root("vol0");
  }

  long volumeId() {
    return root().volumeId();
  }

  VolumeInfo volume() {
    return storage().volumes().find("vol0").orElseThrow();
  }

  Snapshot snapshot(String name) {
    return storage().snapshots().create(volumeId(), name);
  }

  byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Lets background freeing finish. */
  void settle() {
    for (long used = -1; used != volume().usedBytes(); ) {
      used = volume().usedBytes();
      for (int round = 0; round < 4; round++) {
        storage().aggregates().sync();
      }
    }
  }

  /** Cuts the power, runs the checker, and starts again. */
  void check() throws IOException {
    SimulatedHardware.Stack stack = hardware.bootReadOnly();
    List<String> findings = new ArrayList<>();
    try (RaidArray array = stack.raid().open(stack.raid().find().getFirst().id(), true)) {
      Checker.check(array, stack.logs(), findings::add);
    }
    assertThat(findings).isEmpty();
    boot();
  }
}
