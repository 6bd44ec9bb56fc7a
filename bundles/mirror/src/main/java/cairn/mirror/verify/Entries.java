package cairn.mirror.verify;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.mirror.engine.Host;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The entries of a directory, one by one, without its dots. */
final class Entries {
  private static final int PAGE_ENTRIES = 32;
  static final Set<FileName> DOTS = Set.of(FileName.of("."), FileName.of(".."));

  private final Host host;
  private final Handle directory;
  private final Deque<Reply.Entry> page = new ArrayDeque<>();
  private long cookie;
  private boolean end;

  Entries(Host host, Handle directory) {
    this.host = host;
    this.directory = directory;
  }

  Handle directory() {
    return directory;
  }

  /** Null after the last. */
  Reply.@Nullable Entry next() {
    while (true) {
      if (page.isEmpty() && !end) {
        var request = new FileRequest.ReadDirectory(directory, cookie, PAGE_ENTRIES, false);
        Reply.Listing listing = host.call(Caller.SYSTEM, request);
        page.addAll(listing.entries());
        end = listing.end();
      }
      Reply.Entry entry = page.poll();
      if (entry != null) {
        cookie = entry.cookie();
        if (!DOTS.contains(entry.name())) {
          return entry;
        }
      } else if (end) {
        return null;
      }
    }
  }

  /** Gives back its memory until it is used again. */
  void suspend() {
    end &= page.isEmpty();
    page.clear();
  }
}
