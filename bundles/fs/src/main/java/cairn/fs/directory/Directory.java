package cairn.fs.directory;

import static cairn.fs.directory.EntryBlock.Header.ENTRIES;
import static cairn.fs.directory.EntryBlock.Header.FIRST_WITH_ROOM;
import static cairn.fs.directory.EntryBlock.Header.INDEX_ROOT;
import static cairn.fs.directory.EntryBlock.Header.NEXT_WITH_ROOM;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The names in one directory, within a transaction. It stores neither "." nor "..". */
public final class Directory {
  /** How many blocks that turn out to be too full one insertion takes off the list. */
  private static final int MAX_TRIES = 3;

  private final StagedFile file;
  private final UUID salt;

  public Directory(Transaction transaction, long inode) {
    file = transaction.file(inode);
    salt = transaction.view().label().salt();
  }

  /** The key under which the index has a name. */
  public static Key indexKey(UUID salt, byte[] name, long cookie) {
    return new Key(SipHash.of(salt, CaseFolding.fold(name)), SipHash.of(salt, name), cookie);
  }

  public StagedFile file() {
    return file;
  }

  public long number() {
    return file.inode().number();
  }

  public boolean isEmpty() {
    return file.inode().sizeBytes() == 0;
  }

  public @Nullable DirectoryEntry find(FileName name) {
    if (isEmpty()) {
      return null;
    }
    EntryBlock head = read(0);
    if (head.get(INDEX_ROOT) == 0) {
      return head.find(name.bytes());
    }
    Key low = indexKey(salt, name.bytes(), 0);
    var high = new Key(low.first(), low.second(), Long.MAX_VALUE);
    return index(head)
        .find(
            low,
            high,
            key -> {
              DirectoryEntry entry = entryAt(key.third());
              return entry.name().equals(name) ? entry : null;
            });
  }

  /** The entry with this name, or failing that, if case is ignored, one that differs in case. */
  public @Nullable DirectoryEntry find(FileName name, boolean ignoreCase) {
    DirectoryEntry entry = find(name);
    return entry == null && ignoreCase ? findIgnoringCase(name) : entry;
  }

  /** Any entry whose name differs at most in case. */
  public @Nullable DirectoryEntry findIgnoringCase(FileName name) {
    if (isEmpty()) {
      return null;
    }
    byte[] folded = CaseFolding.fold(name.bytes());
    EntryBlock head = read(0);
    if (head.get(INDEX_ROOT) == 0) {
      return head.entries().stream().filter(e -> foldsTo(e, folded)).findFirst().orElse(null);
    }
    long hash = SipHash.of(salt, folded);
    return index(head)
        .find(
            Key.lowestWith(hash),
            Key.highestWith(hash),
            key -> {
              DirectoryEntry entry = entryAt(key.third());
              return foldsTo(entry, folded) ? entry : null;
            });
  }

  /** The entry that a primary or alternate name refers to. */
  public DirectoryEntry entryAt(long cookie) {
    return read(cookie / Blocks.BYTES).entryAt(offset(cookie));
  }

  /**
   * Adds the entries after a cookie to a list, up to a size.
   *
   * @return whether that reached the end
   */
  public boolean list(
      long afterCookie, int maxSize, boolean withHidden, List<DirectoryEntry> into) {
    long blocks = file.inode().sizeBytes() / Blocks.BYTES;
    for (long fbn = afterCookie / Blocks.BYTES; fbn < blocks; fbn++) {
      EntryBlock block = read(fbn);
      for (DirectoryEntry entry :
          block.holdsEntries() ? block.entries() : List.<DirectoryEntry>of()) {
        if (entry.cookie() > afterCookie && (withHidden || !entry.name().isHidden())) {
          if (into.size() >= maxSize) {
            return false;
          }
          into.add(entry);
        }
      }
    }
    return true;
  }

  /** Adds a name that is not there, and returns its cookie. */
  public long add(FileName name, long inode, FileType type) {
    byte[] bytes = name.bytes();
    long fbn = blockWithRoom(bytes.length);
    EntryBlock block = edit(fbn);
    int offset = block.findRoom(bytes.length);
    block.add(offset, bytes, inode, type);
    long cookie = fbn * Blocks.BYTES + offset;
    EntryBlock head = edit(0);
    head.set(ENTRIES, head.get(ENTRIES) + 1);
    if (head.get(INDEX_ROOT) != 0) {
      index(head).add(indexKey(salt, bytes, cookie));
    }
    return cookie;
  }

  /** Gives an entry to another file. */
  public void repoint(DirectoryEntry entry, long inode, FileType type) {
    edit(entry.cookie() / Blocks.BYTES).point(offset(entry.cookie()), inode, type);
  }

  public void remove(DirectoryEntry entry) {
    EntryBlock head = edit(0);
    if (head.get(ENTRIES) == 1) {
      file.punch(0, Blocks.END);
      file.edit().set(Inode.Field.SIZE_BYTES, 0);
      file.edit().set(Inode.Field.BLOCKS, 0);
      return;
    }
    head.set(ENTRIES, head.get(ENTRIES) - 1);
    if (head.get(INDEX_ROOT) != 0) {
      index(head).remove(indexKey(salt, entry.name().bytes(), entry.cookie()));
    }
    long fbn = entry.cookie() / Blocks.BYTES;
    edit(fbn).remove(offset(entry.cookie()));
    enlist(fbn);
  }

  private long blockWithRoom(int nameBytes) {
    for (int tries = 0; tries < MAX_TRIES && !isEmpty(); tries++) {
      EntryBlock head = edit(0);
      long fbn = head.get(FIRST_WITH_ROOM) - 1;
      if (fbn < 0) {
        break;
      }
      EntryBlock block = edit(fbn);
      if (block.findRoom(nameBytes) != 0) {
        return fbn;
      }
      head.set(FIRST_WITH_ROOM, block.get(NEXT_WITH_ROOM));
      block.set(NEXT_WITH_ROOM, 0);
      block.setListed(false);
    }
    if (!isEmpty() && edit(0).get(INDEX_ROOT) == 0) {
      startIndex();
    }
    long fbn = file.appendBlock();
    edit(fbn).format();
    enlist(fbn);
    return fbn;
  }

  private void startIndex() {
    EntryBlock head = edit(0);
    head.set(INDEX_ROOT, file.appendBlock());
    for (DirectoryEntry entry : head.entries()) {
      index(head).add(indexKey(salt, entry.name().bytes(), entry.cookie()));
    }
  }

  private void enlist(long fbn) {
    EntryBlock block = edit(fbn);
    if (!block.isListed()) {
      EntryBlock head = edit(0);
      block.setListed(true);
      block.set(NEXT_WITH_ROOM, head.get(FIRST_WITH_ROOM));
      head.set(FIRST_WITH_ROOM, fbn + 1);
    }
  }

  private KeyTree index(EntryBlock head) {
    return new KeyTree(file, head.get(INDEX_ROOT));
  }

  private EntryBlock read(long fbn) {
    return new EntryBlock(fbn, file.block(fbn));
  }

  private EntryBlock edit(long fbn) {
    return new EntryBlock(fbn, file.editBlock(fbn));
  }

  private static int offset(long cookie) {
    return (int) (cookie % Blocks.BYTES);
  }

  private static boolean foldsTo(DirectoryEntry entry, byte[] folded) {
    return Arrays.equals(CaseFolding.fold(entry.name().bytes()), folded);
  }
}
