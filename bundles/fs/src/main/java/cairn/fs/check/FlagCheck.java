package cairn.fs.check;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileType;
import cairn.fs.format.FlagTotals;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;

/** Checks the flags of an image's files against its totals and its index of LUNs. */
final class FlagCheck {
  private final VolumeImage volume;
  private final Findings findings;
  private long markedFiles;
  private long reservedBlocks;
  private long filledBlocks;

  FlagCheck(VolumeImage volume, Findings findings) {
    this.volume = volume;
    this.findings = findings;
  }

  /** Meets a visible inode. */
  void count(Inode inode) {
    FlagTotals own = FlagTotals.of(inode);
    markedFiles += own.markedFiles();
    reservedBlocks += own.reservedBlocks();
    filledBlocks += own.filledBlocks();
    for (FileFlag flag : inode.flags()) {
      boolean inheritable = flag == FileFlag.WRITE_IN_PLACE && inode.isDirectory();
      if (inode.type() != FileType.REGULAR && !inheritable) {
        report(inode.number(), "has the flag " + flag + ", but is no regular file");
      }
    }
    var key = new Key(inode.number(), 0, 0);
    if (inode.has(Inode.LUN_FLAG) && volume.keys(ReservedInodes.LUNS).within(key, key).isEmpty()) {
      report(inode.number(), "is a LUN, but is not in the index");
    }
  }

  void finish() {
    FlagTotals stored = volume.info.flagged();
    findings.compare(volume::name, "the count of marked files", stored.markedFiles(), markedFiles);
    findings.compare(
        volume::name, "the count of reserved blocks", stored.reservedBlocks(), reservedBlocks);
    findings.compare(
        volume::name, "the count of blocks in reserved files", stored.filledBlocks(), filledBlocks);
    findings.attempt(
        () -> volume.describe(ReservedInodes.LUNS),
        () -> volume.keys(ReservedInodes.LUNS).walk(this::checkListed));
  }

  private void checkListed(Key key) {
    Inode inode = volume.inode(key.first());
    if (!inode.isVisible() || !inode.has(Inode.LUN_FLAG)) {
      report(key.first(), "is listed as a LUN, and is not");
    }
  }

  private void report(long inode, String fault) {
    findings.report(() -> volume.describe(inode), fault);
  }
}
