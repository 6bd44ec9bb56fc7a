package cairn.fs.aggregate;

import cairn.api.storage.StorageException;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.LayerStack;
import cairn.fs.layer.Layers;
import cairn.fs.layer.ShownQtrees;
import cairn.fs.layer.StoredVolume;
import cairn.fs.tree.InodeFile;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntPredicate;

/**
 * A snapshot that was taken while a mirror was rewriting a qtree has half a transfer there, and
 * shows the qtree as an older snapshot has it: the stand-in. This finds who depends on whom. It
 * reads one inode of each snapshot that it looks at.
 */
record StandIns(VolumeCatalog volumes, LayerStack stack, BlockSource physical) {
  /** Those of some snapshots that others show, each with the name of one that does. */
  Map<Long, String> needed(long volumeId, Set<Long> ids) {
    Map<Long, String> needed = new HashMap<>();
    try (Layers _ = stack.hold()) {
      StoredVolume volume = volumes.requireStored(volumeId);
      long oldestId = ids.stream().min(Long::compare).orElse(Long.MAX_VALUE);
      for (SnapshotRecord other : volume.snapshots().byId().tailMap(oldestId).values()) {
        for (UUID uuid : ids.contains(other.id()) ? Set.<UUID>of() : read(volume, other).values()) {
          SnapshotRecord standIn = volume.snapshots().find(uuid);
          if (standIn != null && ids.contains(standIn.id())) {
            needed.put(standIn.id(), other.label().name());
          }
        }
      }
    }
    return needed;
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

  private Map<Integer, UUID> read(StoredVolume volume, SnapshotRecord snapshot) {
    var inodes = new InodeFile(snapshot.info().inodeFile(), 1);
    return ShownQtrees.read(inodes, volume.blocks(physical));
  }
}
