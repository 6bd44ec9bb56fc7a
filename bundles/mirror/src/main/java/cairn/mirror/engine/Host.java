package cairn.mirror.engine;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Qtrees;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;

/**
 * The filer on which one end of a mirror runs.
 *
 * @param clock is only asked for the time
 */
public record Host(
    Volumes volumes,
    VolumeSettings settings,
    SnapshotStore snapshots,
    Qtrees qtrees,
    FileService files,
    Events events,
    Scheduler clock,
    Workers workers) {

  /** Makes a request and waits for the reply. A refusal is a {@code FileException}. */
  public <R> R call(Caller caller, FileRequest<R> request) {
    return workers.await(files.submit(caller, request));
  }
}
