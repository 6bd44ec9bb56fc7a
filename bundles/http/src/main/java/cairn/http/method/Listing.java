package cairn.http.method;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Reply;
import cairn.http.resource.Draft;
import cairn.http.resource.Location;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Semaphore;

/** A directory as a page. A short one is sorted, and a long one comes in its own order. */
final class Listing {
  private static final int MAX_SORTED = 1000;
  private static final Comparator<Reply.Entry> ORDER =
      Comparator.<Reply.Entry, Boolean>comparing(entry -> entry.type() != FileType.DIRECTORY)
          .thenComparing(entry -> entry.name().toString(), String.CASE_INSENSITIVE_ORDER);

  /** So many may hold entries to sort at a time. */
  private static final Semaphore SORTING = new Semaphore(32);

  private Listing() {}

  static void serve(Call call, Resource directory) throws IOException {
    Iterator<Reply.Entry> entries =
        call.files
            .list(directory.handle(), true)
            .filter(entry -> Draft.isShown(call.files, directory, entry))
            .iterator();
    List<FileName> names = directory.location().names();
    var page = new Page(call.response, directory.location() + "/");
    page.add(
        new Location(names.subList(0, directory.isTop() ? 1 : names.size() - 1)).href(true),
        "../",
        null);
    if (SORTING.tryAcquire()) {
      try {
        List<Reply.Entry> first = new ArrayList<>();
        while (first.size() < MAX_SORTED && entries.hasNext()) {
          first.add(entries.next());
        }
        if (!entries.hasNext()) {
          first.sort(ORDER);
        }
        first.forEach(entry -> add(page, directory, entry));
      } finally {
        SORTING.release();
      }
    }
    entries.forEachRemaining(entry -> add(page, directory, entry));
    page.end();
  }

  private static void add(Page page, Resource directory, Reply.Entry entry) {
    boolean folder = entry.type() == FileType.DIRECTORY;
    page.add(
        directory.location().child(entry.name()).href(folder),
        entry.name() + (folder ? "/" : ""),
        entry.attributes());
  }
}
