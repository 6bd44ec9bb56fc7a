package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.StorageException;
import cairn.mirror.qtree.MapFiles.Use;
import cairn.mirror.state.Holds;
import cairn.mirror.stream.Frame;
import java.io.IOException;

/**
 * Makes a qtree and its inode map what a snapshot has, at the cost of the difference. Files share
 * the snapshot's blocks, so it needs next to no room. They keep their handles, but for those that
 * were deleted and have to be made again. An attempt trusts nothing that an earlier one has left.
 */
final class RollBack {
  private final Site site;
  private final SnapshotDiff diff;
  private final int mapPages;
  private final MapFiles maps;
  private final SnapshotStore snapshots;

  RollBack(Site site, SnapshotDiff diff, int mapPages) {
    this.site = site;
    this.diff = diff;
    this.mapPages = mapPages;
    maps = new MapFiles(site);
    snapshots = site.host().snapshots();
  }

  void to(long wantedId) {
    long snapshotId = diff.seen(site.volumeId(), wantedId, site.qtree());
    Attributes top = site.find(FileId.of(site.top()).in(site.volumeId(), snapshotId));
    if (top == null) {
      throw new StorageException("the snapshot does not have the qtree");
    }
    cleanUp();
    maps.remove(Use.MAP);
    try {
      Handle oldMap = maps.find(snapshotId);
      boolean bare =
          top.sizeBytes() == 0
              && top.traits().isEmpty()
              && site.call(new FileRequest.GetAttributes(site.top())).traits().isEmpty();
      InodeMap remade = bare && oldMap == null ? null : undo(top.handle());
      if (remade == null) {
        new Purgatory(site).purgeQtree();
        site.call(new FileRequest.CopyAttributes(site.top(), top));
      } else if (oldMap != null) {
        new InodeMap(site, maps.copy(oldMap, Use.RESTORED), mapPages, false).follow(remade);
        maps.rename(Use.RESTORED, Use.MAP);
      }
    } finally {
      cleanUp();
    }
  }

  /** Sends the qtree the stream that leads from its present to the snapshot. */
  private InodeMap undo(Handle top) {
    Snapshot present = snapshots.createForAMoment(site.volumeId(), presentName());
    Handle file = maps.open(Use.REMADE);
    var remade = new InodeMap(site, file, mapPages, true);
    var span = new Span(top, site.qtree(), present.id(), false, false);
    var files = new FileStage(site, remade, top.snapshotId());
    try (var out = new Pipeline(site.host(), diff, span, Position.START, Frame.MAX_DATA_BYTES);
        var in = new Reception(file, files, present.uuid(), new byte[0])) {
      boolean more = true;
      while (more) {
        more = out.step((type, info, data) -> in.accept(new Frame(type, info, data)));
      }
      in.finish();
    } catch (IOException e) {
      throw new StorageException("the qtree cannot be rolled back: " + e.getMessage(), e);
    }
    return remade;
  }

  private void cleanUp() {
    maps.remove(Use.REMADE);
    maps.remove(Use.RESTORED);
    new Holds(site.host(), site.volumeId(), prefix())
        .sweep(snapshot -> snapshot.name().startsWith(prefix()));
  }

  /** A mirror of the whole volume may still hold an earlier attempt's, so each has its own name. */
  private String presentName() {
    return prefix() + snapshots.list(site.volumeId()).getLast().id();
  }

  private String prefix() {
    return "snapmirror.roll-back." + site.qtree() + ".";
  }
}
