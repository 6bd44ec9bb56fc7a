package cairn.mirror.qtree;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.engine.Host;
import cairn.mirror.qtree.MapFiles.Use;
import java.util.UUID;

/** The destination of qtree mirrors. Any thread may call it, one at a time for each qtree. */
public final class QtreeDestination implements DestinationEngine {
  private final Host host;
  private final SnapshotDiff diff;
  private final int mapPages;

  public QtreeDestination(Host host, SnapshotDiff diff) {
    this(host, diff, InodeMap.STANDARD_PAGES);
  }

  /** A destination that keeps at most so many pages of an inode map in memory. */
  public QtreeDestination(Host host, SnapshotDiff diff, int mapPages) {
    this.host = host;
    this.diff = diff;
    this.mapPages = Math.max(1, mapPages);
  }

  @Override
  public Receiving open(Incoming transfer, byte[] state) {
    Site site = Site.of(host, transfer.volumeId(), transfer.qtree());
    var maps = new MapFiles(site);
    if (state.length == 0) {
      MapHead base = MapHead.read(site, maps.find(transfer.baseId()));
      Handle live = maps.find(0);
      if (live == null ? !transfer.remap() : !MapHead.read(site, live).equals(base)) {
        // A restore of the volume has taken the qtree somewhere else.
        rollBack(transfer.volumeId(), transfer.qtree(), transfer.baseId());
      }
      if (transfer.remap()) {
        maps.remove(Use.MAP);
      }
    }
    Handle file = maps.open(Use.MAP);
    var map = new InodeMap(site, file, mapPages, false);
    return new Reception(file, new FileStage(site, map, 0), transfer.snapshot(), state);
  }

  @Override
  public void rollBack(long volumeId, int qtree, long snapshotId) {
    new RollBack(Site.of(host, volumeId, qtree).undoing(), diff, mapPages).to(snapshotId);
  }

  @Override
  public boolean hasArrived(long volumeId, int qtree, long snapshotId, UUID sent) {
    Site site = Site.of(host, volumeId, qtree);
    MapHead head = MapHead.read(site, new MapFiles(site).find(snapshotId));
    return head.finished() && head.snapshot().equals(sent);
  }

  @Override
  public long seen(long volumeId, int qtree, long snapshotId) {
    return diff.seen(volumeId, snapshotId, qtree);
  }

  /** Deletes a qtree's inode map. Snapshots keep theirs, and {@link #rollBack} brings one back. */
  @Override
  public void forget(long volumeId, int qtree) {
    new MapFiles(Site.of(host, volumeId, qtree)).remove(Use.MAP);
  }
}
