package cairn.wip.reallocate;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.storage.StorageException;
import cairn.wip.policy.Selector;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Every marked file of a volume that is large enough to be kept in order. */
final class Sweep implements Work {
  /** The volume's count of scatterings when its last complete sweep began. */
  private static final String LAID_OUT = "wip.laid-out";

  private final Surroundings node;
  private final long volumeId;
  private final long scatterings;

  /** At most one answer of the search. */
  private final Deque<Handle> found = new ArrayDeque<>();

  private @Nullable Long nextInode = 0L;
  private long nextFbn;
  private Tally tally = Tally.NOTHING;

  Sweep(Surroundings node, long volumeId) {
    this.node = node;
    this.volumeId = volumeId;
    scatterings = node.layouts().scatterings(volumeId);
  }

  /** Never waits for a disk. */
  static boolean isDue(Surroundings node, long volumeId) {
    String laidOut = node.settings().get(volumeId).getOrDefault(LAID_OUT, "0");
    try {
      return !laidOut.equals(Long.toString(node.layouts().scatterings(volumeId)));
    } catch (StorageException _) {
      return false; // The volume has gone, or its aggregate does not serve.
    }
  }

  /** Notes that no sweep is due for what has happened up to this count. */
  static void settle(Surroundings node, long volumeId, long scatterings) {
    if (isDue(node, volumeId)) {
      node.settings()
          .update(
              volumeId,
              old -> {
                Map<String, String> values = new HashMap<>(old);
                values.put(LAID_OUT, Long.toString(scatterings));
                return values;
              });
    }
  }

  @Override
  public boolean step() {
    if (!found.isEmpty()) {
      move(found.getFirst());
    } else if (nextInode != null) {
      FileLayouts.Marked marked = search(nextInode);
      found.addAll(marked.files());
      nextInode = marked.nextInode();
    } else {
      settle(node, volumeId, scatterings);
      return false;
    }
    return true;
  }

  @Override
  public Tally tally() {
    return tally;
  }

  @Override
  public double fractionDone() {
    return Double.NaN;
  }

  private void move(Handle file) {
    try {
      FileLayouts.Moves moves = node.layouts().reallocate(file, nextFbn);
      tally = tally.plus(moves);
      nextFbn = moves.nextFbn();
    } catch (StorageException refusal) {
      // A file may be deleted after it is found. That is no reason to leave the others.
      if (search(file.inode()).files().contains(file)) {
        throw refusal;
      }
      nextFbn = -1;
    }
    if (nextFbn < 0) {
      found.removeFirst();
      nextFbn = 0;
    }
  }

  private FileLayouts.Marked search(long firstInode) {
    return node.layouts().marked(volumeId, firstInode, Selector.MIN_ORDERED_BYTES);
  }
}
