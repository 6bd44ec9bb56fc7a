package cairn.iscsi.lun;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileService;
import cairn.api.mirror.QtreeFence;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;

/** What LUNs need of the rest of the filer. */
public record Services(
    FileService files,
    Volumes volumes,
    VolumeSettings settings,
    Scheduler scheduler,
    Events events) {
  /** Whether a file is in a mirror's destination, be that a volume or a qtree. Never waits. */
  public boolean isReadOnly(Attributes file) {
    long volumeId = file.handle().volumeId();
    return settings.get(volumeId).containsKey(QtreeFence.READ_ONLY_PREFIX + file.qtree())
        || volumes.find(volumeId).map(VolumeInfo::mirror).orElse(false);
  }
}
