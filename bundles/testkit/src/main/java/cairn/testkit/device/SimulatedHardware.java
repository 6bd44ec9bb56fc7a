package cairn.testkit.device;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disks;
import cairn.api.node.Events;
import cairn.api.nvlog.LogService;
import cairn.nvlog.RingLogService;
import cairn.nvlog.RingStore;
import cairn.raid.RaidManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.UUID;

/** A machine's disks, log devices and power switch. */
public final class SimulatedHardware {
  /**
   * What the machine is made of.
   *
   * @param disks how many blank disks it starts with, named {@code d0}, {@code d1} and so on
   * @param diskBytes at least 3 MiB, of which 2 MiB hold labels and roots
   * @param logBytes the size of each aggregate's log device
   * @param groupDataDisks the most data disks in a RAID group, from 1 to 16
   */
  public record Settings(int disks, long diskBytes, long logBytes, int groupDataDisks) {}

  /** The services of one boot. */
  public record Stack(
      SimulatedScheduler scheduler,
      Disks disks,
      RaidManager raid,
      LogService logs,
      Events events) {}

  /** Something that a stack reported while it had power. */
  public record Event(Events.Severity severity, String code, String message) {}

  private final Settings settings;
  private final SplittableRandom random;
  private final HostSpace host = new HostSpace();
  private final Map<String, SimulatedDisk> disks = new LinkedHashMap<>();
  private final Map<UUID, SimulatedDisk> logs = new LinkedHashMap<>();
  private final List<Event> events = Collections.synchronizedList(new ArrayList<>());
  private Power power = new Power();
  private SimulatedScheduler scheduler = new SimulatedScheduler(0);
  private boolean cachesSurvive = true;

  public SimulatedHardware(long seed, Settings settings) {
    this.settings = settings;
    this.random = new SplittableRandom(seed);
    for (int i = 0; i < settings.disks(); i++) {
      addDisk("d" + i, settings.diskBytes());
    }
  }

  /** Cuts the power if it is on, and starts a new stack. */
  public Stack boot() {
    return start(false);
  }

  /** Like {@link #boot}, but any write or flush is an assertion error. */
  public Stack bootReadOnly() {
    return start(true);
  }

  /**
   * Lets this many more writes and flushes succeed. Every call after them fails and has no effect.
   * It replaces any earlier countdown.
   */
  public void cutPowerAfter(long operations) {
    power.cutAfter(operations);
  }

  /** Cuts the power now, and settles what became of each unflushed write. */
  public void cutPower() {
    power.cutAfter(0);
    disks.values().forEach(SimulatedDisk::losePower);
    logs.values().forEach(SimulatedDisk::losePower);
  }

  /** Ends the stack as a killed process ends: the next boot sees unflushed writes, still unsafe. */
  public void killProcess() {
    power.cutAfter(0);
    cachesSurvive = true;
  }

  public boolean hasPower() {
    return power.isOn();
  }

  /** The writes and flushes since the last boot. */
  public long operations() {
    return power.operations();
  }

  /** Leaves the host this much room for disk blocks that were never written or provisioned. */
  public void setHostFreeBytes(long bytes) {
    host.setFreeBlocks(bytes / BlockDevice.BLOCK_BYTES);
  }

  /** Plugs in a blank disk, which a stack sees at its next boot or rescan. */
  public SimulatedDisk addDisk(String name, long sizeBytes) {
    SimulatedDisk disk = new SimulatedDisk(name, sizeBytes, random.nextLong(), host);
    if (disks.putIfAbsent(name, disk) != null) {
      throw new IllegalArgumentException("there is a disk " + name + " already");
    }
    return disk;
  }

  public List<SimulatedDisk> disks() {
    return List.copyOf(disks.values());
  }

  public SimulatedDisk disk(String name) {
    return Optional.ofNullable(disks.get(name)).orElseThrow();
  }

  /** The log devices, in the order made. A dead one is missing, and a new log replaces it. */
  public List<SimulatedDisk> logDevices() {
    return List.copyOf(logs.values());
  }

  /** The events of all boots. */
  public List<Event> events() {
    return List.copyOf(events);
  }

  private Stack start(boolean readOnly) {
    power.cutAfter(0);
    if (!cachesSurvive) {
      cutPower();
    }
    cachesSurvive = false;
    Power supply = new Power();
    power = supply;
    scheduler = new SimulatedScheduler(random.nextLong(), scheduler.nanoTime() + 1_000_000_000L);
    Events sink =
        (severity, code, message) -> {
          if (supply.isOn()) {
            events.add(new Event(severity, code, message));
          }
        };
    Disks shelf = new SimulatedShelf(this, supply, readOnly, random.nextLong());
    try {
      shelf.rescan();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Stack(
        scheduler,
        shelf,
        new RaidManager(shelf, scheduler, sink, settings.groupDataDisks()),
        new RingLogService(
            new Rings(supply, readOnly), settings.logBytes(), scheduler::nanoTime, random.split()),
        sink);
  }

  private final class Rings implements RingStore {
    private final Power supply;
    private final boolean readOnly;

    Rings(Power supply, boolean readOnly) {
      this.supply = supply;
      this.readOnly = readOnly;
    }

    @Override
    public Optional<BlockDevice> open(UUID aggregate, boolean forReading) throws IOException {
      supply.check();
      return Optional.ofNullable(logs.get(aggregate))
          .filter(device -> !device.isDead())
          .map(device -> new Connection(device, supply, readOnly || forReading));
    }

    @Override
    public void create(UUID aggregate, long sizeBytes) throws IOException {
      supply.draw();
      logs.put(aggregate, new SimulatedDisk("log", sizeBytes, random.nextLong(), new HostSpace()));
    }

    @Override
    public void delete(UUID aggregate) throws IOException {
      supply.draw();
      logs.remove(aggregate);
    }

    @Override
    public List<UUID> aggregates() throws IOException {
      supply.check();
      return List.copyOf(logs.keySet());
    }
  }
}
