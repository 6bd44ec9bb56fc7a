package cairn.testkit.device;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import cairn.api.disk.Disks;
import cairn.disk.LabelledDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;

/** The disks that one boot sees: those that were alive when it last looked. */
final class SimulatedShelf implements Disks {
  private final SimulatedHardware hardware;
  private final Power power;
  private final boolean readOnly;
  private final Random random;
  private final Map<String, Disk> attached = new ConcurrentSkipListMap<>();

  SimulatedShelf(SimulatedHardware hardware, Power power, boolean readOnly, long seed) {
    this.hardware = hardware;
    this.power = power;
    this.readOnly = readOnly;
    this.random = new Random(seed);
  }

  @Override
  public List<String> names() {
    return List.copyOf(attached.keySet());
  }

  @Override
  public List<Disk> all() {
    return List.copyOf(attached.values());
  }

  @Override
  public void create(String name, long sizeBytes) throws IOException {
    power.check();
    connect(hardware.addDisk(name, sizeBytes));
  }

  @Override
  public Disk attach(Path path, boolean force) throws IOException {
    return connect(hardware.disk(path.toString()));
  }

  @Override
  public void rescan() throws IOException {
    for (SimulatedDisk disk : hardware.disks()) {
      Disk known = attached.get(disk.name());
      if (!disk.isDead() && (known == null || known.contents() == Disk.Contents.UNREADABLE)) {
        connect(disk);
      }
    }
  }

  private Disk connect(SimulatedDisk simulated) throws IOException {
    BlockDevice device = new Connection(simulated, power, readOnly);
    Disk disk = LabelledDisk.examine("simulated", device, device, random);
    attached.put(disk.name(), disk);
    return disk;
  }
}
