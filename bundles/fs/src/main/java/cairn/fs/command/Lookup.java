package cairn.fs.command;

import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import java.util.Optional;

/** From what an administrator typed to an aggregate or a volume. */
record Lookup(Aggregates aggregates, Volumes volumes) {
  List<String> aggregateNames() {
    return aggregates.list().stream().map(AggregateInfo::name).toList();
  }

  List<String> volumeNames() {
    return volumes.list().stream().map(VolumeInfo::name).toList();
  }

  AggregateInfo aggregate(String name) throws CommandException {
    return aggregates.list().stream()
        .filter(aggregate -> aggregate.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new CommandException("there is no aggregate " + name + "; see 'aggr status'"));
  }

  /** The volume {@code NAME} or {@code /vol/NAME}. */
  VolumeInfo volume(String name) throws CommandException {
    String hint =
        volumes.allKnown()
            ? "; see 'vol status'"
            : " on the aggregates that serve; see 'aggr status'";
    VolumePath path = VolumePath.parseNameOrPath(name);
    return volumes
        .find(path.volume())
        .filter(_ -> path.names().isEmpty())
        .orElseThrow(() -> new CommandException("there is no volume " + name + hint));
  }

  List<AggregateInfo> oneOrAllAggregates(Optional<String> name) throws CommandException {
    return name.isPresent() ? List.of(aggregate(name.get())) : aggregates.list();
  }

  List<VolumeInfo> oneOrAllVolumes(Optional<String> name) throws CommandException {
    return name.isPresent() ? List.of(volume(name.get())) : volumes.list();
  }
}
