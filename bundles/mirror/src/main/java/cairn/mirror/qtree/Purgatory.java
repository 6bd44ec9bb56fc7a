package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hidden directory of the qtree that keeps what has no name at the moment, each file under its
 * inode number. It exists only from when it is first needed to the end of part one.
 */
final class Purgatory {
  private static final FileName NAME = FileName.of("/purgatory");
  private static final FileName NEWCOMER = FileName.of("new");
  private static final Set<FileName> DOTS = Set.of(FileName.of("."), FileName.of(".."));
  private static final int LISTING_ENTRIES = 1024;

  private final Site site;
  private @Nullable Handle directory;

  Purgatory(Site site) {
    this.site = site;
    Attributes leftOver = site.find(site.top(), NAME);
    directory = leftOver == null ? null : leftOver.handle();
  }

  /** Takes a name away, and keeps its file if it has no other. */
  void take(Handle parent, FileName name, Attributes file) {
    if (file.type() != FileType.DIRECTORY && file.links() > 1) {
      site.call(new FileRequest.Remove(parent, name, false));
    } else {
      admit(parent, name, file.handle().inode());
    }
  }

  /** Gives a file a name that is free, if it is kept here. Returns whether it was. */
  boolean release(Handle file, Handle parent, FileName name) {
    if (directory == null || site.find(directory, nameOf(file.inode())) == null) {
      return false;
    }
    site.call(new FileRequest.Rename(directory, nameOf(file.inode()), parent, name));
    return true;
  }

  /** Makes a directory whose entries have come before its own name. */
  Handle newDirectory() {
    Attributes leftOver = site.find(open(), NEWCOMER);
    if (leftOver != null) {
      take(open(), NEWCOMER, leftOver);
    }
    Handle made = site.create(open(), NEWCOMER, new NewFile.Directory());
    admit(open(), NEWCOMER, made.inode());
    return made;
  }

  /** Deletes it with all that it keeps. */
  void purge() {
    Handle doomed = directory;
    if (doomed != null) {
      while (site.call(new FileRequest.GetAttributes(doomed)).sizeBytes() > 0) {
        forEachEntry(doomed, entry -> destroy(doomed, entry));
      }
      site.call(new FileRequest.Remove(site.top(), NAME, true));
      directory = null;
    }
  }

  /** Deletes all that the qtree has. Files go before anything takes room. */
  void purgeQtree() {
    purge();
    forEachEntry(site.top(), this::destroyUnlessHidden);
    purge();
  }

  private void destroyUnlessHidden(Reply.Entry entry) {
    if (!entry.name().isHidden()) {
      destroy(site.top(), entry);
    }
  }

  /** Subdirectories move here for a later turn, so that depth costs no memory. */
  private void destroy(Handle parent, Reply.Entry entry) {
    boolean isDirectory = entry.type() == FileType.DIRECTORY;
    Attributes inner = isDirectory ? site.find(parent, entry.name()) : null;
    if (inner != null) {
      forEachEntry(inner.handle(), child -> evict(inner.handle(), child));
    }
    site.call(new FileRequest.Remove(parent, entry.name(), isDirectory));
  }

  private void evict(Handle parent, Reply.Entry child) {
    if (child.type() == FileType.DIRECTORY) {
      admit(parent, child.name(), child.inode());
    } else {
      site.call(new FileRequest.Remove(parent, child.name(), false));
    }
  }

  private void forEachEntry(Handle parent, Consumer<Reply.Entry> action) {
    long cookie = 0;
    Reply.Listing listing;
    do {
      listing = site.call(new FileRequest.ReadDirectory(parent, cookie, LISTING_ENTRIES, false));
      for (Reply.Entry entry : listing.entries()) {
        if (!DOTS.contains(entry.name())) {
          action.accept(entry);
        }
        cookie = entry.cookie();
      }
    } while (!listing.end());
  }

  private void admit(Handle parent, FileName name, long inode) {
    site.call(new FileRequest.Rename(parent, name, open(), nameOf(inode)));
  }

  private Handle open() {
    if (directory == null) {
      directory = site.create(site.top(), NAME, new NewFile.Directory());
    }
    return directory;
  }

  private static FileName nameOf(long inode) {
    return FileName.of(Long.toString(inode));
  }
}
