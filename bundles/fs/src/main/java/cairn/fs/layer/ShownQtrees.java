package cairn.fs.layer;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.InodeFile;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.tree.NodeFile;
import cairn.fs.tree.StoredNodes;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Reads an image's table of the qtrees that show a snapshot: from qtree to the snapshot's UUID. */
public final class ShownQtrees {
  private ShownQtrees() {}

  /** Every request looks here, so a table that is lost counts as empty. */
  public static Map<Integer, UUID> read(InodeFile inodes, BlockSource virtual) {
    try {
      Inode table = inodes.read(virtual, ReservedInodes.SHOWN_QTREES);
      return table.isFree() ? Map.of() : read(new StoredNodes(table.tree(), virtual));
    } catch (DamagedException _) {
      return Map.of();
    }
  }

  public static Map<Integer, UUID> read(NodeFile table) {
    Map<Integer, UUID> shown = new HashMap<>();
    for (Key key : new KeyTree(table, 0).between(Key.LOWEST, Key.highestWith(Long.MAX_VALUE))) {
      shown.put((int) key.first(), new UUID(key.second(), key.third()));
    }
    return shown;
  }
}
