package cairn.fs.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code df}. */
@Component
public final class SpaceCommands implements CommandSet {
  private static final Parameter<Boolean> HUMAN =
      Parameter.toggle("-h", "Show sizes with units, which is also the default");
  private static final Parameter<Boolean> AGGREGATES =
      Parameter.toggle("-A", "Show aggregates instead of volumes");

  /**
   * @param reservedBytes kept for reserved LUNs, and neither used nor available
   * @param fullPercent of what it could hold now, which for a thin volume may be less than its size
   */
  private record Space(
      String name,
      long totalBytes,
      long usedBytes,
      long availableBytes,
      long snapshotBytes,
      long reservedBytes,
      long fullPercent) {
    static Space of(
        String name,
        long totalBytes,
        long usedBytes,
        long availableBytes,
        long snapshotBytes,
        long reservedBytes) {
      double capacityBytes = Math.max(1, (double) usedBytes + reservedBytes + availableBytes);
      long fullPercent = Math.round(100.0 * (usedBytes + reservedBytes) / capacityBytes);
      return new Space(
          name, totalBytes, usedBytes, availableBytes, snapshotBytes, reservedBytes, fullPercent);
    }
  }

  private final Lookup lookup;
  private final Parameter<String> name;

  @Activate
  public SpaceCommands(@Reference Aggregates aggregates, @Reference Volumes volumes) {
    lookup = new Lookup(aggregates, volumes);
    name = Parameter.text("NAME", "Only this one").optional().completing(lookup::volumeNames);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("df", "Show the space in volumes or aggregates")
            .example("df -A aggr0")
            .takes(HUMAN, AGGREGATES, name)
            .lists(Space.class, this::spaces));
  }

  private List<Space> spaces(Invocation call) throws CommandException {
    if (call.has(AGGREGATES)) {
      return lookup.oneOrAllAggregates(call.find(name)).stream()
          .map(
              a ->
                  Space.of(
                      a.name(),
                      a.totalBytes(),
                      a.usedBytes(),
                      a.availableBytes(),
                      a.snapshotBytes(),
                      reservedIn(a.name())))
          .toList();
    }
    return lookup.oneOrAllVolumes(call.find(name)).stream()
        .map(
            v ->
                Space.of(
                    v.name(),
                    v.sizeBytes(),
                    v.usedBytes(),
                    v.availableBytes(),
                    v.snapshotBytes(),
                    v.reservedBytes()))
        .toList();
  }

  private long reservedIn(String aggregate) {
    return lookup.volumes().list().stream()
        .filter(volume -> volume.aggregate().equals(aggregate))
        .mapToLong(VolumeInfo::reservedBytes)
        .sum();
  }
}
