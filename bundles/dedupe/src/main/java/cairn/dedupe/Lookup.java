package cairn.dedupe;

import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;

/** From what an administrator typed to a volume. */
record Lookup(Volumes volumes) {
  List<String> names() {
    return volumes.list().stream().map(VolumeInfo::name).toList();
  }

  List<String> paths() {
    return names().stream().map(name -> "/vol/" + name).toList();
  }

  /** The volume {@code NAME} or {@code /vol/NAME}. */
  VolumeInfo volume(String text) throws CommandException {
    VolumePath path = VolumePath.parseNameOrPath(text);
    if (!path.names().isEmpty()) {
      throw new CommandException(path + " is not a whole volume, such as /vol/" + path.volume());
    }
    return volumes
        .find(path.volume())
        .orElseThrow(
            () ->
                new CommandException("there is no volume " + path.volume() + "; see 'vol status'"));
  }

  VolumeInfo onlineVolume(String text) throws CommandException {
    VolumeInfo volume = volume(text);
    if (!volume.online()) {
      throw new CommandException("volume " + volume.name() + " is offline");
    }
    return volume;
  }
}
