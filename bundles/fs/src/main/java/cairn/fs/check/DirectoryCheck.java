package cairn.fs.check;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.directory.EntryBlock;
import cairn.fs.directory.EntryBlock.Header;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Checks one directory: each entry against its inode and the index, and the header's lists. */
final class DirectoryCheck {
  private final VolumeImage volume;
  private final Inode inode;
  private final KeyFile alternates;
  private final Findings findings;
  private final MapFile file;
  private final Supplier<String> name;
  private long entries;
  private long subdirectories;
  private long indexKeys;

  DirectoryCheck(VolumeImage volume, Inode inode, KeyFile alternates, Findings findings) {
    this.volume = volume;
    this.inode = inode;
    this.alternates = alternates;
    this.findings = findings;
    file = volume.file(inode);
    name = () -> volume.describe(inode.number());
  }

  /** Returns the number of subdirectories. */
  long run() {
    long blocks = Blocks.covering(inode.sizeBytes());
    if (blocks == 0) {
      return 0;
    }
    EntryBlock head = block(0);
    if (!head.holdsEntries() || inode.sizeBytes() % Blocks.BYTES != 0) {
      throw new IllegalStateException("it does not start with entries, or ends within a block");
    }
    var index = new KeyFile(volume.file(inode), head.get(Header.INDEX_ROOT));
    long entryBlocks = 0;
    long listedBlocks = 0;
    for (long fbn = 0; fbn < blocks; fbn = file.next(fbn + 1)) {
      EntryBlock block = block(fbn);
      if (block.holdsEntries()) {
        entryBlocks++;
        listedBlocks += block.isListed() ? 1 : 0;
        checkEntries(block.entries(), index);
      }
    }
    findings.compare(name, "the count of entries", head.get(Header.ENTRIES), entries);
    long indexBlocks = 0;
    if (index.rootFbn() != 0) {
      indexBlocks = index.walk(_ -> indexKeys++);
      findings.compare(name, "the number of keys in its index", indexKeys, entries);
    } else if (entryBlocks > 1) {
      findings.report(name, "has several blocks, but no index");
    }
    findings.compare(name, "its length in blocks", blocks, entryBlocks + indexBlocks);
    checkRoomList(head, listedBlocks);
    return subdirectories;
  }

  private void checkEntries(List<DirectoryEntry> inBlock, KeyFile index) {
    Set<FileName> names = new HashSet<>();
    for (DirectoryEntry entry : inBlock) {
      Supplier<String> entryName = () -> name.get() + ", entry " + entry.name();
      entries++;
      subdirectories += entry.type() == FileType.DIRECTORY ? 1 : 0;
      if (!names.add(entry.name())) {
        findings.report(entryName, "the name is there twice");
      }
      if (!isLegal(entry.name().toString())) {
        findings.report(entryName, "no file can have this name");
      }
      findings.attempt(entryName, () -> checkTarget(entry, entryName));
      if (index.rootFbn() != 0) {
        checkIndexed(entry, index, entryName);
      }
    }
  }

  /** A hidden name begins with a slash. */
  private static boolean isLegal(String text) {
    return !List.of("", ".", "..").contains(text)
        && text.indexOf('/', 1) < 0
        && text.indexOf(0) < 0;
  }

  private void checkTarget(DirectoryEntry entry, Supplier<String> entryName) {
    Inode target = volume.inode(entry.inode());
    if (!target.isVisible()) {
      findings.report(entryName, "leads to inode " + entry.inode() + ", which is not a file");
      return;
    }
    if (target.type() != entry.type()) {
      findings.report(entryName, "says " + entry.type() + ", but its inode is " + target.type());
    }
    if (target.isStreamDirectory() || target.has(Inode.STREAM_FLAG) != inode.isStreamDirectory()) {
      findings.report(entryName, "mixes named streams with other files");
    }
    int qtree = target.get(Inode.Small.QTREE);
    var top = new Key(qtree, entry.inode(), 0);
    if (qtree != inode.get(Inode.Small.QTREE)
        && volume.keys(ReservedInodes.QTREES).within(top, top).isEmpty()) {
      findings.report(entryName, "is in qtree " + qtree + ", and its directory is not");
    }
    var key = new Key(entry.inode(), inode.number(), entry.cookie());
    boolean primary =
        target.get(Inode.Field.PARENT) == key.second()
            && target.get(Inode.Field.COOKIE) == key.third();
    if (!primary && alternates.within(key, key).isEmpty()) {
      findings.report(entryName, "inode " + entry.inode() + " does not know of this name");
    }
  }

  private void checkIndexed(DirectoryEntry entry, KeyFile index, Supplier<String> entryName) {
    Key own =
        Directory.indexKey(volume.record.label().salt(), entry.name().bytes(), entry.cookie());
    List<Key> sameHash = index.within(new Key(own.first(), own.second(), 0), own);
    if (!sameHash.remove(own)) {
      findings.report(entryName, "is not in the index");
    }
    for (Key other : sameHash) {
      DirectoryEntry earlier = volume.entry(inode.number(), other.third());
      if (earlier != null && earlier.name().equals(entry.name())) {
        findings.report(entryName, "the name is there twice");
      }
    }
  }

  private void checkRoomList(EntryBlock head, long listedBlocks) {
    long length = 0;
    for (long next = head.get(Header.FIRST_WITH_ROOM); next != 0; length++) {
      EntryBlock block = block(next - 1);
      if (!block.holdsEntries() || !block.isListed() || length == listedBlocks) {
        findings.report(name, "its list of blocks with room goes astray at block " + (next - 1));
        return;
      }
      next = block.get(Header.NEXT_WITH_ROOM);
    }
    findings.compare(name, "the length of its list of blocks with room", length, listedBlocks);
  }

  private EntryBlock block(long fbn) {
    return new EntryBlock(fbn, file.block(fbn));
  }
}
