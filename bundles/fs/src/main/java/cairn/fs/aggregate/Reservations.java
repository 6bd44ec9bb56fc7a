package cairn.fs.aggregate;

import cairn.fs.format.FlagTotals;
import cairn.fs.format.Inode;
import cairn.fs.layer.Committed;
import cairn.fs.layer.Layers;
import cairn.fs.layer.StoredVolume;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;

/**
 * What a change has to do with reserved files, whose space is kept ahead of their writes.
 *
 * <p>A volume does not know which of its files share blocks. So its first shared block, like its
 * first snapshot, makes it keep room for all that its reserved files have, and pays for that.
 */
record Reservations(Transaction transaction, Layers layers, int slot) {
  /** Whether the price of sharing depends on reserved files that are not committed yet. */
  boolean isUnsettled() {
    return transaction.shares()
        && !transaction.view().stored().mayKeepOldBlocks()
        && layers.pending(slot, VolumeChanges::reservingChanges) > 0;
  }

  /** The blocks by which the change raises what the aggregate keeps. */
  long inAggregate() {
    Committed committed = layers.committed();
    long whole = added(true);
    long transit = whole == 0 ? 0 : committed.transitBlocks(whole) - committed.transitBlocks(0);
    return Committed.withMaps(added(!committed.snapshots().isEmpty())) + transit;
  }

  /** The blocks by which the change raises what the volume keeps. */
  long inVolume() {
    return added(false);
  }

  /** Whether every file that changes was reserved, and none has grown. */
  boolean cover() {
    boolean any = false;
    for (StagedFile file : transaction.files()) {
      if (file.isChanged()) {
        Inode before = file.original();
        if (!before.has(Inode.RESERVED_FLAG) || file.inode().sizeBytes() > before.sizeBytes()) {
          return false;
        }
        any = true;
      }
    }
    return any && !transaction.shares();
  }

  private long added(boolean frozen) {
    StoredVolume volume = transaction.view().stored();
    boolean shares = transaction.shares();
    long added = shares ? volume.owedBlocks(true) - volume.owedBlocks(frozen) : 0;
    for (StagedFile file : transaction.files()) {
      if (file.isChanged() && file.inode().has(Inode.RESERVED_FLAG)) {
        FlagTotals before = FlagTotals.of(file.original());
        FlagTotals after = FlagTotals.of(file.inode());
        added +=
            file.original().has(Inode.RESERVED_FLAG)
                ? Math.max(0, after.reservedBlocks() - before.reservedBlocks())
                : after.owedBlocks(
                    frozen
                        || shares
                        || volume.mayKeepOldBlocks()
                        || layers.willKeepOldBlocks(slot));
      }
    }
    return added;
  }
}
