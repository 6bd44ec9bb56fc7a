package cairn.mirror.volume;

import cairn.api.mirror.VolumeSender;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.SourceEngine.Outgoing;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/**
 * Decides which blocks travel, from active maps alone. A vvbn is not used again while a snapshot
 * has it, so two snapshots that both have it have the same data there.
 *
 * <pre>
 *   in a common snapshot   in the new one
 *           no                  no          free
 *           yes                 no          the new root does not lead to it
 *           yes                 yes         the destination has it
 *           no                  yes         send it
 * </pre>
 */
final class Differencer {
  private final VolumeSender sender;
  private final SnapshotStore store;
  private final Outgoing transfer;
  private final List<Long> commonIds;

  Differencer(VolumeSender sender, SnapshotStore store, Outgoing transfer) {
    this.sender = sender;
    this.store = store;
    this.transfer = transfer;
    commonIds = new ArrayList<>(transfer.commonIds().reversed());
  }

  /** The first page from this one on that may have blocks to send; -1 if there is none. */
  long nextPage(long firstPage) {
    return sender.nextPage(
        transfer.volumeId(), transfer.snapshotId(), transfer.baseId(), firstPage);
  }

  /** The base is not enough: after a restore, older snapshots have blocks that it lacks. */
  BitSet toSend(long page) {
    BitSet blocks = page(transfer.snapshotId(), page);
    for (Iterator<Long> ids = commonIds.iterator(); ids.hasNext() && !blocks.isEmpty(); ) {
      long id = ids.next();
      try {
        blocks.andNot(page(id, page));
      } catch (StorageException failure) {
        if (store.list(transfer.volumeId()).stream().anyMatch(snapshot -> snapshot.id() == id)) {
          throw failure;
        }
        ids.remove();
      }
    }
    return blocks;
  }

  /** At least as many as {@link #toSend} has, at the cost of two pages. */
  int estimate(long page) {
    BitSet blocks = page(transfer.snapshotId(), page);
    if (transfer.baseId() != 0) {
      blocks.andNot(page(transfer.baseId(), page));
    }
    return blocks.cardinality();
  }

  private BitSet page(long snapshotId, long page) {
    return sender.page(transfer.volumeId(), snapshotId, page);
  }
}
