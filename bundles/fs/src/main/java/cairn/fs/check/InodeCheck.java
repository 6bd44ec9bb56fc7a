package cairn.fs.check;

import cairn.api.fs.FileService;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/** Checks each inode of a volume: its size, its place in the inode map, its names and links. */
final class InodeCheck {
  private final VolumeImage volume;
  private final Findings findings;
  private final UsageCheck usage;
  private final FlagCheck flags;
  private final AttachmentCheck attachments;
  private long files;
  private long fileBlocks;
  private long lastShownQtree;

  /** The last directory that was followed up to the root. Its neighbours need not go so far. */
  private long lastReachable = ReservedInodes.ROOT;

  InodeCheck(VolumeImage volume, Findings findings) {
    this.volume = volume;
    this.findings = findings;
    usage = new UsageCheck(volume, findings);
    flags = new FlagCheck(volume, findings);
    attachments = new AttachmentCheck(volume, findings);
  }

  void run() {
    findings.attempt(volume::name, this::checkAll);
  }

  private void checkAll() {
    MapFile inodeMap = volume.file(volume.inode(ReservedInodes.INODE_MAP));
    var alternates = volume.keys(ReservedInodes.ALTERNATE_NAMES);
    Inode root = volume.inode(ReservedInodes.ROOT);
    if (!root.isVisible() || !root.isDirectory()) {
      findings.report(volume::name, "has no root directory");
    }
    volume.forEachInode(findings, inode -> check(inode, inodeMap, alternates));
    findings.compare(volume::name, "the count of files", volume.info.files(), files);
    findings.compare(
        volume::name, "the count of file blocks", volume.info.fileBlocks(), fileBlocks);
    findings.attempt(volume.part("the usage file"), usage::finish);
    flags.finish();
    findings.attempt(
        name(ReservedInodes.SHOWN_QTREES),
        () -> volume.keys(ReservedInodes.SHOWN_QTREES).walk(this::checkShown));
    findings.attempt(
        name(ReservedInodes.QTREES),
        () -> volume.keys(ReservedInodes.QTREES).walk(this::checkQtree));
    findings.attempt(name(ReservedInodes.INODE_MAP), () -> checkInodeMap(inodeMap));
    findings.attempt(
        name(ReservedInodes.ALTERNATE_NAMES), () -> alternates.walk(this::checkAlternate));
  }

  private void check(Inode inode, MapFile inodeMap, KeyFile alternates) {
    long number = inode.number();
    Supplier<String> name = name(number);
    if (inode.isLost()) {
      findings.report(name, "was lost earlier, and reads as an error");
      return;
    }
    boolean ordinary = number >= ReservedInodes.FIRST_ORDINARY;
    if (inode.isAcl()
        ? !ordinary
        : inode.isVisible() != (ordinary || number == ReservedInodes.ROOT)) {
      findings.report(name, "is of the wrong kind for its number");
      return;
    }
    findings.compare(
        name, "the count of blocks", inode.get(Inode.Field.BLOCKS), inode.tree().blocks());
    fileBlocks += inode.get(Inode.Field.BLOCKS);
    if (ordinary && !inodeMap.bit(number)) {
      findings.report(name, "is free in the inode map");
    }
    if (inode.isAcl()) {
      files++;
      checkSize(inode, name);
      attachments.checkAcl(inode);
    }
    if (!inode.isVisible()) {
      return;
    }
    files++;
    usage.count(inode);
    flags.count(inode);
    findings.attempt(name, () -> attachments.checkFile(inode));
    if (ordinary
        && !inode.isStreamDirectory()
        && !leadsTo(number, inode.get(Inode.Field.PARENT), inode.get(Inode.Field.COOKIE))) {
      findings.report(name, "its primary name does not lead to it");
    }
    checkSize(inode, name);
    long names = 1L + alternates.within(Key.lowestWith(number), Key.highestWith(number)).size();
    if (inode.isDirectory()) {
      findings.compare(name, "the number of its names", names, 1);
      checkReachable(inode, name);
      names += 1 + new DirectoryCheck(volume, inode, alternates, findings).run();
    }
    findings.compare(name, "the link count", inode.get(Inode.Small.LINKS), names);
  }

  /** What lies past the end must be zeros, or it would come back when the file grows. */
  private void checkSize(Inode inode, Supplier<String> name) {
    long sizeBytes = inode.sizeBytes();
    boolean inline = inode.has(Inode.INLINE_FLAG);
    if (sizeBytes < 0 || sizeBytes > (inline ? Inode.BODY_BYTES : FileService.MAX_FILE_BYTES)) {
      findings.report(name, "its size of " + sizeBytes + " bytes is impossible");
      return;
    }
    MapFile file = volume.file(inode);
    if (file.next(Blocks.covering(sizeBytes)) != Blocks.END) {
      findings.report(name, "has blocks beyond its end");
    }
    int inLastBlock = (int) (sizeBytes % Blocks.BYTES);
    if (inline || inLastBlock != 0) {
      MemorySegment last =
          inline ? inode.body() : MemorySegment.ofArray(file.block(sizeBytes / Blocks.BYTES));
      MemorySegment tail = last.asSlice(inLastBlock);
      if (tail.mismatch(Blocks.ZEROS.asSlice(0, tail.byteSize())) >= 0) {
        findings.report(name, "has data beyond its end");
      }
    }
  }

  /** Follows the parents upward. A marker that moves ever less often finds a loop in no memory. */
  private void checkReachable(Inode directory, Supplier<String> name) {
    long at = directory.number();
    long marker = at;
    for (long steps = 1; at != ReservedInodes.ROOT && at != lastReachable; steps++) {
      at = volume.inode(at).get(Inode.Field.PARENT);
      if (at == marker) {
        findings.report(name, "cannot be reached from the root");
        return;
      }
      marker = Long.bitCount(steps) == 1 ? at : marker;
    }
    lastReachable = directory.number();
  }

  private void checkInodeMap(MapFile inodeMap) {
    inodeMap.forEachBlock(
        fbn ->
            inodeMap.bits(fbn).stream()
                .mapToLong(bit -> fbn * Blocks.BITS + bit)
                .filter(number -> number >= ReservedInodes.FIRST_ORDINARY)
                .filter(number -> volume.inode(number).isFree())
                .forEach(
                    number -> findings.report(name(number), "is free, but used in the inode map")));
  }

  private void checkAlternate(Key key) {
    Inode inode = volume.inode(key.first());
    boolean primary =
        inode.get(Inode.Field.PARENT) == key.second()
            && inode.get(Inode.Field.COOKIE) == key.third();
    if (primary || !leadsTo(key.first(), key.second(), key.third())) {
      findings.report(
          name(key.first()),
          "its alternate name at %d in inode %d %s"
              .formatted(
                  key.third(),
                  key.second(),
                  primary ? "is its primary one" : "does not lead to it"));
    }
  }

  private void checkQtree(Key key) {
    Inode top = volume.inode(key.second());
    if (!top.isVisible()
        || !top.isDirectory()
        || top.get(Inode.Field.PARENT) != ReservedInodes.ROOT
        || top.get(Inode.Small.QTREE) != key.first()) {
      findings.report(
          name(key.second()), "is listed as the top of qtree " + key.first() + ", and is not");
    }
  }

  /** The snapshot may be gone: the qtree is then stale until its mirror has finished. */
  private void checkShown(Key key) {
    long qtree = key.first();
    KeyFile qtrees = volume.keys(ReservedInodes.QTREES);
    if (qtrees.within(Key.lowestWith(qtree), Key.highestWith(qtree)).isEmpty()) {
      findings.report(name(ReservedInodes.SHOWN_QTREES), "there is no qtree " + qtree);
    } else if (qtree == lastShownQtree) {
      findings.report(name(ReservedInodes.SHOWN_QTREES), "qtree " + qtree + " is there twice");
    }
    lastShownQtree = qtree;
  }

  private boolean leadsTo(long number, long directory, long cookie) {
    DirectoryEntry entry = volume.entry(directory, cookie);
    return entry != null && entry.inode() == number;
  }

  private Supplier<String> name(long number) {
    return () -> volume.describe(number);
  }
}
