package cairn.fs.aggregate;

import cairn.fs.format.FlagTotals;
import cairn.fs.format.Inode;
import cairn.fs.layer.Committed;
import cairn.fs.layer.StoredVolume;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;

/** What a change has to do with reserved files, whose space is kept ahead of their writes. */
final class Reservations {
  private Reservations() {}

  /** The blocks by which a transaction raises what the aggregate keeps for reserved files. */
  static long inAggregate(Transaction transaction, Committed committed) {
    long whole = added(transaction, true);
    long transit = whole == 0 ? 0 : committed.transitBlocks(whole) - committed.transitBlocks(0);
    return Committed.withMaps(added(transaction, !committed.snapshots().isEmpty())) + transit;
  }

  /** The blocks by which a transaction raises what is kept for the volume's reserved files. */
  static long added(Transaction transaction, boolean frozen) {
    StoredVolume volume = transaction.view().stored();
    boolean keeps = frozen || volume.mayKeepOldBlocks() || transaction.sharesReserved();
    long added = 0;
    if (transaction.sharesReserved()) {
      added += volume.owedBlocks(true) - volume.owedBlocks(frozen);
    }
    for (StagedFile file : transaction.files()) {
      if (file.isChanged() && file.inode().has(Inode.RESERVED_FLAG)) {
        FlagTotals before = FlagTotals.of(file.original());
        FlagTotals after = FlagTotals.of(file.inode());
        boolean isNew = !file.original().has(Inode.RESERVED_FLAG);
        added +=
            isNew
                ? after.owedBlocks(keeps)
                : Math.max(0, after.reservedBlocks() - before.reservedBlocks());
      }
    }
    return added;
  }

  /** Whether every file that a transaction changes was reserved, and none has grown. */
  static boolean cover(Transaction transaction) {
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
    return any && !transaction.sharesReserved();
  }
}
