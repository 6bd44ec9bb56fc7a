package cairn.mirror.qtree;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Leads from the source's files to their copies. It is a sparse file of pages, of which a bounded
 * number are in memory. Page 0 is the {@link MapHead}'s; the others have a slot for each inode.
 *
 * <pre>
 *  0  u64  0 if unused, 1 for a file, 2 for one that the source has deleted
 *  8  u64  the source's generation
 * 16  u64  the copy's inode
 * 24  u64  the copy's generation
 * </pre>
 */
final class InodeMap {
  /** 8 MiB, for 262,144 neighbouring inodes. */
  static final int STANDARD_PAGES = 2048;

  private static final int PAGE_BYTES = 4096;
  private static final int SLOT_BYTES = 32;
  private static final int SLOTS = PAGE_BYTES / SLOT_BYTES;
  private static final int SOURCE_GENERATION = 8;
  private static final int INODE = 16;
  private static final int GENERATION = 24;
  private static final long PRESENT = 1;
  private static final long DELETED = 2;

  /** A file's copy. One that the source has deleted has yet to lose its names here. */
  record Copy(Handle file, boolean deleted) {}

  private final Site site;
  private final Handle file;
  private final int maxPages;
  private final boolean local;
  private final SequencedMap<Long, ByteBuffer> pages = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Long, ByteBuffer> dirty = new TreeMap<>();

  /**
   * Opens a map.
   *
   * @param local whether the source is the qtree itself, so that a file without a slot is its own
   *     copy
   */
  InodeMap(Site site, Handle file, int maxPages, boolean local) {
    this.site = site;
    this.file = file;
    this.maxPages = maxPages;
    this.local = local;
  }

  /** The copy may be gone. */
  @Nullable Copy get(FileId source) {
    ByteBuffer page = page(pageOf(source));
    int slot = slotOf(source);
    if (page.getLong(slot) == 0 || page.getLong(slot + SOURCE_GENERATION) != source.generation()) {
      return local ? new Copy(source.in(site.volumeId(), 0), false) : null;
    }
    return new Copy(copyAt(page, slot).in(site.volumeId(), 0), page.getLong(slot) == DELETED);
  }

  /** The copy of a file that the source has not deleted. */
  @Nullable Handle present(FileId source) {
    Copy copy = get(source);
    return copy == null || copy.deleted() ? null : copy.file();
  }

  void put(FileId source, Handle copy) {
    put(source, copy, PRESENT);
  }

  void markDeleted(FileId source) {
    Handle copy = present(source);
    if (copy != null) {
      put(source, copy, DELETED);
    }
  }

  /** Points each slot at the file that another map has for its copy. It reads the whole map. */
  void follow(InodeMap remade) {
    long sizeBytes = site.call(new FileRequest.GetAttributes(file)).sizeBytes();
    for (long at = nextData(PAGE_BYTES); at < sizeBytes; at = nextData(at + PAGE_BYTES)) {
      ByteBuffer page = page(at / PAGE_BYTES);
      for (int slot = 0; slot < PAGE_BYTES; slot += SLOT_BYTES) {
        Handle now = page.getLong(slot) == PRESENT ? remade.present(copyAt(page, slot)) : null;
        if (now != null && !FileId.of(now).equals(copyAt(page, slot))) {
          point(at / PAGE_BYTES, slot, now);
        }
      }
    }
    flush();
  }

  /** Writes what has changed. It becomes durable in its turn. */
  void flush() {
    dirty.forEach(this::write);
    dirty.clear();
  }

  private void put(FileId source, Handle copy, long state) {
    int slot = slotOf(source);
    point(pageOf(source), slot, copy)
        .putLong(slot, state)
        .putLong(slot + SOURCE_GENERATION, source.generation());
  }

  private ByteBuffer point(long number, int slot, Handle copy) {
    ByteBuffer page = page(number);
    dirty.put(number, page);
    return page.putLong(slot + INODE, copy.inode()).putLong(slot + GENERATION, copy.generation());
  }

  private ByteBuffer page(long number) {
    ByteBuffer page = pages.get(number);
    if (page == null) {
      if (pages.size() >= maxPages) {
        evict();
      }
      page = ByteBuffer.allocate(PAGE_BYTES);
      site.call(new FileRequest.Read(file, number * PAGE_BYTES, page));
      pages.put(number, page);
    }
    return page;
  }

  private void evict() {
    long oldest = pages.firstEntry().getKey();
    ByteBuffer changed = dirty.remove(oldest);
    if (changed != null) {
      write(oldest, changed);
    }
    pages.remove(oldest);
  }

  private void write(long number, ByteBuffer page) {
    site.call(new FileRequest.Write(file, number * PAGE_BYTES, page, false));
  }

  private long nextData(long offsetBytes) {
    return site.call(new FileRequest.Seek(file, offsetBytes, false));
  }

  private static FileId copyAt(ByteBuffer page, int slot) {
    return new FileId(page.getLong(slot + INODE), page.getLong(slot + GENERATION));
  }

  private static long pageOf(FileId source) {
    return 1 + source.inode() / SLOTS;
  }

  private static int slotOf(FileId source) {
    return (int) (source.inode() % SLOTS) * SLOT_BYTES;
  }
}
