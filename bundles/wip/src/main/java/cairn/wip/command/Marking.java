package cairn.wip.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Sets or clears the mark of everything below a directory, a page of names at a time. A file
 * inherits only from its own directory, so a volume's mark has to reach each one.
 *
 * <p>The walk is depth first, and holds at most one page for each level. A directory is marked
 * before it is listed, so what is made in it meanwhile is either listed or inherits.
 */
final class Marking {
  private static final int PAGE_ENTRIES = 256;
  private static final Set<FileName> DOTS = Set.of(FileName.of("."), FileName.of(".."));

  /** What has gone meanwhile, or belongs to a qtree's mirror, is passed over. */
  private static final Set<FileError> PASSED_OVER = Set.of(FileError.STALE, FileError.READ_ONLY);

  private record Page(Handle directory, long afterCookie) {}

  private final FileService files;
  private final boolean marked;
  private final boolean withFiles;
  private final Deque<Page> pages = new ArrayDeque<>();
  private long namesSeen;
  private long guardedFiles;

  Marking(FileService files, Handle top, boolean marked, boolean withFiles) {
    this.files = files;
    this.marked = marked;
    this.withFiles = withFiles;
    pages.push(new Page(top, 0));
  }

  static FileRequest.SetFlags request(Handle file, boolean marked) {
    Set<FileFlag> flag = Set.of(FileFlag.WRITE_IN_PLACE);
    return new FileRequest.SetFlags(file, marked ? flag : Set.of(), marked ? Set.of() : flag);
  }

  long namesSeen() {
    return namesSeen;
  }

  /** The files that were left as they are, because they are in use as devices. */
  long guardedFiles() {
    return guardedFiles;
  }

  /**
   * Does a page, and says whether there is more.
   *
   * @throws FileException if the file system refuses
   */
  boolean step() {
    Page page = pages.pop();
    var read =
        new FileRequest.ReadDirectory(page.directory(), page.afterCookie(), PAGE_ENTRIES, true);
    await(files.submit(Caller.SYSTEM, read)).ifPresent(listing -> mark(page, listing));
    return !pages.isEmpty();
  }

  private void mark(Page page, Reply.Listing listing) {
    if (!listing.end()) {
      pages.push(new Page(page.directory(), listing.entries().getLast().cookie()));
    }
    // The changes of a page are all started before any is awaited, so they share a flush.
    List<CompletableFuture<Reply.Change>> changes = new ArrayList<>();
    for (Reply.Entry entry : listing.entries()) {
      Attributes file = entry.attributes();
      if (file == null || DOTS.contains(entry.name())) {
        continue;
      }
      namesSeen++;
      boolean directory = file.type() == FileType.DIRECTORY;
      if (directory) {
        pages.push(new Page(file.handle(), 0));
      }
      if ((directory || (withFiles && file.type() == FileType.REGULAR))
          && file.flags().contains(FileFlag.WRITE_IN_PLACE) != marked) {
        changes.add(files.submit(Caller.SYSTEM, request(file.handle(), marked)));
      }
    }
    changes.forEach(this::await);
  }

  private <R> Optional<R> await(CompletableFuture<R> reply) {
    try {
      return Optional.of(reply.join());
    } catch (CompletionException failed) {
      if (!(failed.getCause() instanceof FileException refusal)) {
        throw failed;
      }
      if (refusal.error() == FileError.ACCESS_DENIED) {
        guardedFiles++;
      } else if (!PASSED_OVER.contains(refusal.error())) {
        throw refusal;
      }
      return Optional.empty();
    }
  }
}
