package cairn.raid;

import cairn.api.disk.Disks;
import cairn.api.node.Events;
import cairn.api.node.Options;
import cairn.api.node.Scheduler;
import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidLevel;
import cairn.api.raid.RaidService;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.raid.parity.Parity;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers RAID on the node's disks with the {@code disk} commands, and keeps up the patrol. */
@Component(
    service = {RaidService.class, CommandSet.class},
    immediate = true)
public final class RaidComponent implements RaidService, CommandSet {
  private static final Duration PATROL_INTERVAL = Duration.ofSeconds(1);

  private final Scheduler scheduler;
  private final Options options;
  private final RaidManager raid;
  private final DiskCommands commands;
  private volatile boolean active = true;

  @Activate
  public RaidComponent(
      @Reference Disks disks,
      @Reference Scheduler scheduler,
      @Reference Events events,
      @Reference Options options) {
    this.scheduler = scheduler;
    this.options = options;
    this.raid = new RaidManager(disks, scheduler, events, Parity.MAX_DATA);
    this.commands = new DiskCommands(disks, raid);
    scheduler.schedule(PATROL_INTERVAL, this::patrol);
  }

  @Deactivate
  void deactivate() {
    active = false;
    raid.openArrays().forEach(array -> array.close());
  }

  @Override
  public List<Found> find() throws IOException {
    return raid.find();
  }

  @Override
  public List<String> spares() {
    return raid.spares();
  }

  @Override
  public RaidArray open(UUID id, boolean readOnly) throws IOException {
    return raid.open(id, readOnly);
  }

  @Override
  public byte[] root(UUID id) throws IOException {
    return raid.root(id);
  }

  @Override
  public RaidArray create(
      UUID id, String name, RaidLevel level, List<String> disks, boolean force, byte[] root)
      throws IOException {
    return raid.create(id, name, level, disks, force, root);
  }

  @Override
  public void destroy(UUID id) throws IOException {
    raid.destroy(id);
  }

  @Override
  public List<Command> commands() {
    return commands.commands();
  }

  private void patrol() {
    if (active) {
      try {
        raid.patrol(ScrubInterval.in(options));
      } finally {
        scheduler.schedule(PATROL_INTERVAL, this::patrol);
      }
    }
  }
}
