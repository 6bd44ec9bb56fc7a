package cairn.smb.query;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.smb.name.Wildcard;
import cairn.smb.name.WindowsNames;
import cairn.smb.open.Chain;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.FileClient;
import cairn.smb.open.Futures;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A search of one directory. It keeps only a cookie between requests, so a file that is there all
 * along is reported once, whatever else changes. A pattern without wildcards is looked up.
 */
final class Search {
  private static final int MAX_PAGE_ENTRIES = 256;

  private final Open directory;
  private final Wildcard wildcard;
  private long cookie;
  private boolean over;

  Search(Open directory, Wildcard wildcard) {
    this.directory = directory;
    this.wildcard = wildcard;
  }

  Wildcard wildcard() {
    return wildcard;
  }

  boolean isOver() {
    return over;
  }

  /** Adds the next entries, until there are no more or the next does not fit. */
  CompletableFuture<Void> fill(FileClient client, Chain out, EntryFormat format, boolean single) {
    long before = cookie;
    Supplier<CompletableFuture<Boolean>> step =
        () ->
            page(client, out.roomBytes() / format.fixedBytes() + 1)
                .thenCompose(
                    page ->
                        extendedSizes(client, page, format)
                            .thenApply(sizes -> write(page, sizes, out, format, single)));
    return over
        ? Futures.done()
        : client
            .repeat(step)
            .whenComplete((_, failure) -> cookie = failure == null ? cookie : before);
  }

  private CompletableFuture<Reply.Listing> page(FileClient client, int room) {
    FileName name = wildcard.literal();
    if (name == null) {
      int count = Math.clamp(room, MAX_PAGE_ENTRIES / 8, MAX_PAGE_ENTRIES);
      return client.ask(new FileRequest.ReadDirectory(directory.file(), cookie, count, true));
    }
    FileClient onlooker = client.onlooker();
    return onlooker
        .find(new FileRequest.Lookup(directory.file(), name, true))
        .thenCombine(
            onlooker.attributes(directory.file()),
            (found, parent) ->
                new Reply.Listing(
                    parent,
                    found.stream().map(one -> entry(one.name(), one.file(), 0)).toList(),
                    true));
  }

  /** By inode, for the entries that have streams at all. */
  private CompletableFuture<Map<Long, Integer>> extendedSizes(
      FileClient client, Reply.Listing page, EntryFormat format) {
    List<Attributes> files = new ArrayList<>();
    for (Reply.Entry entry : format.hasExtendedSize() ? page.entries() : List.<Reply.Entry>of()) {
      Attributes file = entry.attributes();
      if (file != null && file.traits().contains(Trait.HAS_STREAMS)) {
        files.add(file);
      }
    }
    Map<Long, Integer> sizes = new HashMap<>();
    return client
        .each(
            files,
            file ->
                Futures.unless(
                    NamedStreams.list(client.onlooker(), file)
                        .thenApply(ExtendedAttributes::sizeBytes)
                        .thenApply(size -> sizes.merge(file.handle().inode(), size, Math::max)),
                    FileError.STALE,
                    FileError.IO))
        .thenApply(_ -> sizes);
  }

  /** Returns whether to go on with another page. */
  private boolean write(
      Reply.Listing page, Map<Long, Integer> sizes, Chain out, EntryFormat format, boolean single) {
    for (Reply.Entry listed : page.entries()) {
      Reply.Entry entry = confined(listed, page.directory());
      String name = WindowsNames.toWire(entry.name());
      if (wildcard.literal() != null || wildcard.matches(name)) {
        int extendedBytes = sizes.getOrDefault(entry.inode(), 0);
        if ((single && !out.isEmpty())
            || !out.add(bytes -> format.write(bytes, entry, name, extendedBytes))) {
          return false;
        }
      }
      cookie = entry.cookie();
    }
    over = page.end();
    return !over && (!single || out.isEmpty());
  }

  /** The top of a share is its own parent. */
  private Reply.Entry confined(Reply.Entry entry, Attributes listed) {
    boolean top = listed.handle().inode() == directory.shareTop().inode();
    return top && WindowsNames.isDots(entry.name())
        ? entry(entry.name(), listed, entry.cookie())
        : entry;
  }

  private static Reply.Entry entry(FileName name, Attributes file, long cookie) {
    Handle handle = file.handle();
    return new Reply.Entry(name, handle.snapshotId(), handle.inode(), file.type(), cookie, file);
  }
}
