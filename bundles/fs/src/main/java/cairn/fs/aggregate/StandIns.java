package cairn.fs.aggregate;

import cairn.api.storage.StorageException;
import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.Layers;
import cairn.fs.layer.ShownQtrees;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.InodeFile;
import cairn.fs.volume.VolumeView;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntPredicate;

/**
 * A snapshot that was taken while a mirror was rewriting a qtree has half a transfer there, and
 * shows the qtree as an older snapshot has it: the stand-in. This finds who depends on whom. It
 * reads one inode of each snapshot that it looks at.
 */
record StandIns(VolumeCatalog volumes, LayerStack stack, PhysicalBlocks blocks) {
  private static final String WAY_OUT = "; wait for it, or use 'snapmirror abort'";

  /** Those of some snapshots that other images show, each with the reason why it has to stay. */
  Map<Long, String> needed(long volumeId, Set<Long> ids) {
    Map<Long, String> needed = new HashMap<>();
    try (Layers _ = stack.hold()) {
      StoredVolume volume = volumes.requireStored(volumeId);
      long oldestId = ids.stream().min(Long::compare).orElse(Long.MAX_VALUE);
      for (SnapshotRecord other : volume.snapshots().byId().tailMap(oldestId).values()) {
        for (UUID uuid : ids.contains(other.id()) ? Set.<UUID>of() : read(volume, other).values()) {
          SnapshotRecord standIn = volume.snapshots().find(uuid);
          if (standIn != null && ids.contains(standIn.id())) {
            needed.put(
                standIn.id(),
                "keeps a mirrored qtree for snapshot %s, which was taken during a transfer; delete that first"
                    .formatted(other.label().name()));
          }
        }
      }
    }
    for (UUID uuid : live(volumeId).values()) {
      SnapshotRecord standIn = volumes.requireStored(volumeId).snapshots().find(uuid);
      if (standIn != null && ids.contains(standIn.id())) {
        needed.put(standIn.id(), "is what clients see of a qtree during a transfer" + WAY_OUT);
      }
    }
    return needed;
  }

  /** A restore would take the files away under a transfer, which would go on with the rest. */
  void requireNoTransfer(long volumeId) {
    StoredVolume volume = volumes.requireStored(volumeId);
    if (live(volumeId).keySet().stream().anyMatch(volume.restrictions()::isReadOnly)) {
      throw new StorageException(
          "a mirror is rewriting a qtree of volume " + volume.label().name() + WAY_OUT);
    }
  }

  /**
   * Refuses to make a live file system of a snapshot that has half a transfer.
   *
   * @param mended says of a qtree whether its mirror will put that right
   */
  void requireWhole(long volumeId, long id, String action, IntPredicate mended) {
    try (Layers _ = stack.hold()) {
      StoredVolume volume = volumes.requireStored(volumeId);
      SnapshotRecord snapshot = SnapshotCatalog.require(volume, id);
      if (!read(volume, snapshot).keySet().stream().allMatch(mended::test)) {
        throw new StorageException(
            ("snapshot %s was taken while a mirror was rewriting a qtree, so it cannot be %s; use"
                    + " another snapshot, or copy its files")
                .formatted(snapshot.label().name(), action));
      }
    }
  }

  private Map<Integer, UUID> live(long volumeId) {
    MountedVolume volume = volumes.require(volumeId);
    long stamp = volume.lock().readLock();
    try (Layers layers = stack.hold()) {
      StoredVolume stored = Objects.requireNonNull(layers.committed().volumes().get(volume.slot()));
      return new VolumeView(volume.slot(), layers, stored, blocks, true).shownQtrees();
    } finally {
      volume.lock().unlockRead(stamp);
    }
  }

  private Map<Integer, UUID> read(StoredVolume volume, SnapshotRecord snapshot) {
    var inodes = new InodeFile(snapshot.info().inodeFile(), 1);
    return ShownQtrees.read(inodes, volume.blocks(blocks.fromDisk()));
  }
}
