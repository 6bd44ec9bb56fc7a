package cairn.testkit.raid;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.StripeWrite;
import cairn.raid.format.Layout;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** One array on simulated hardware. Its disks are d0, d1 and so on, and the spares follow. */
final class Rig {
  static final UUID ID = new UUID(1, 1);

  final SimulatedHardware hardware;
  final SplittableRandom random;
  final Ledger ledger = new Ledger();
  SimulatedHardware.Stack stack;
  RaidArray array;

  Rig(long seed, int disks, int stripes, int groupDataDisks) {
    random = new SplittableRandom(seed);
    hardware =
        new SimulatedHardware(
            seed,
            new SimulatedHardware.Settings(
                disks, Layout.diskBytes(stripes), 1 << 20, groupDataDisks));
    stack = hardware.boot();
  }

  static Rig of(long seed, RaidLevel level, int members, int spares, int stripes)
      throws IOException {
    return new Rig(seed, members + spares, stripes, 16).create(level, members);
  }

  static List<String> names(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> "d" + i).toList();
  }

  Rig create(RaidLevel level, int members) throws IOException {
    array = stack.raid().create(ID, "aggr", level, names(0, members), false, new byte[] {0});
    array.attach(ledger);
    return this;
  }

  /** Cuts the power, and opens the array again. */
  void reboot() throws IOException {
    stack = hardware.boot();
    ledger.forgetUnflushed();
    array = stack.raid().open(ID, false);
    array.attach(ledger);
  }

  Client client() {
    return new Client(array, ledger);
  }

  SimulatedDisk disk(int number) {
    return hardware.disk("d" + number);
  }

  long pvbn(int column, long stripe) {
    return array.geometry().getFirst().firstPvbns().get(column) + stripe;
  }

  /** Writes the picked free blocks of the first group's stripes, durably. */
  void write(long first, long end, BiPredicate<Integer, Long> pick) throws IOException {
    for (long at = first; at < end; at += StripeWrite.MAX_STRIPES) {
      int count = (int) Math.min(StripeWrite.MAX_STRIPES, end - at);
      stack.scheduler().await(client().write(0, at, count, random, pick));
    }
    client().flush();
  }

  void fill(long first, long end) throws IOException {
    write(first, end, (_, _) -> true);
  }

  void finishWork() {
    stack.scheduler().runUntilIdle();
    stack.scheduler().runUntil(() -> array.status().work().isEmpty());
  }

  ArrayStatus.State state() {
    return array.status().state();
  }

  List<String> eventCodes() {
    return hardware.events().stream().map(SimulatedHardware.Event::code).toList();
  }
}
