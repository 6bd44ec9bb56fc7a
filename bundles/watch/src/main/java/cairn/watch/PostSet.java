package cairn.watch;

import cairn.api.coherence.Ancestry;
import cairn.api.coherence.Change;
import cairn.api.fs.FileName;
import cairn.api.watch.Event;
import cairn.api.watch.Interest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that one request has to tell watches. Working it out changes nothing but the cache, which
 * describes the volume before the request, so it can be abandoned at any point.
 */
final class PostSet implements Runnable {
  /** What Windows takes the renaming of a file to change, besides its name. */
  private static final int RENAME_SIDE_EFFECTS =
      Filters.bit(Interest.Filter.DOS_ATTRIBUTES) | Filters.bit(Interest.Filter.CREATED_TIME);

  /** What to tell the watches that have one of some filters and none of some others. */
  private record News(Event.Action action, @Nullable FileName stream, int mask, int unless) {}

  private record Post(Watch watch, Event event) {}

  private final VolumeWatches volume;
  private final Ancestry ancestry;
  private final List<Post> posts = new ArrayList<>(0);
  private final List<Runnable> bookkeeping = new ArrayList<>(0);

  PostSet(VolumeWatches volume, Ancestry ancestry) {
    this.volume = volume;
    this.ancestry = ancestry;
  }

  boolean isEmpty() {
    return posts.isEmpty() && bookkeeping.isEmpty();
  }

  void add(Change change) {
    int streamName = Filters.bit(Interest.Filter.STREAM_NAME);
    switch (change) {
      case Change.Added(Change.Entry entry) -> name(entry, Event.Action.ADDED);
      case Change.Removed(Change.Entry entry) -> {
        name(entry, Event.Action.REMOVED);
        if (entry.isDirectory()) {
          bookkeeping.add(() -> volume.removed(entry.inode()));
        }
      }
      case Change.Renamed(Change.Entry from, Change.Entry to) -> renamed(from, to);
      case Change.Modified(long inode, boolean isDirectory, Set<Change.Aspect> aspects) -> {
        modified(inode, Filters.ofAspects(aspects));
        if (isDirectory && aspects.contains(Change.Aspect.SECURITY)) {
          // What was posted from beneath it may have been kept from a watch that can see it now.
          bookkeeping.add(() -> volume.generations.post++);
        }
      }
      case Change.StreamAdded(long inode, FileName stream) ->
          file(inode, streamName, Event.Action.STREAM_ADDED, stream);
      case Change.StreamRemoved(long inode, FileName stream) ->
          file(inode, streamName, Event.Action.STREAM_REMOVED, stream);
      case Change.StreamModified(long inode, FileName stream, boolean resized) -> {
        int size = resized ? Filters.bit(Interest.Filter.STREAM_SIZE) : 0;
        int mask = size | Filters.bit(Interest.Filter.STREAM_WRITE);
        file(inode, mask, Event.Action.STREAM_MODIFIED, stream);
      }
    }
  }

  /** Commits it. A watch gets all its events before it reports, so a rename is never split. */
  @Override
  public void run() {
    synchronized (volume) {
      posts.forEach(post -> post.watch.keep(post.event));
      bookkeeping.forEach(Runnable::run);
      posts.forEach(post -> post.watch.report());
    }
  }

  private void renamed(Change.Entry from, Change.Entry to) {
    boolean inPlace = from.directory() == to.directory();
    name(from, inPlace ? Event.Action.RENAMED_FROM : Event.Action.REMOVED);
    name(to, inPlace ? Event.Action.RENAMED_TO : Event.Action.ADDED);
    if (from.isDirectory()) {
      bookkeeping.add(() -> volume.generations.inherit++);
    } else {
      within(to, new News(Event.Action.MODIFIED, null, RENAME_SIDE_EFFECTS, Filters.ofName(to)));
    }
  }

  private void name(Change.Entry entry, Event.Action action) {
    within(entry, new News(action, null, Filters.ofName(entry), 0));
    bookkeeping.add(() -> volume.finder.forget(entry.inode()));
  }

  private void within(Change.Entry entry, News news) {
    if ((volume.finder.maskWithin(entry.directory(), ancestry) & news.mask) == 0) {
      return;
    }
    WatchedDirectory own = volume.directories.get(entry.directory());
    if (own != null) {
      long generation = ancestry.generation(entry.directory());
      post(new Finder.Target(own, generation, List.of(entry.name()), List.of()), news);
    }
    if (volume.hasSubtreeWatches()) {
      for (Finder.Target target : targets(entry.directory(), news.mask)) {
        post(target.below(entry.directory(), entry.name()), news);
      }
    }
  }

  private void modified(long inode, int mask) {
    Finder.Entry entry = volume.finder.entry(inode, ancestry);
    int wanted = entry.mask & mask;
    if (wanted == 0) {
      return;
    }
    long generation = volume.generations.post;
    int posted = entry.postGeneration == generation ? entry.postedMask : 0;
    if ((wanted & ~posted) == 0) {
      volume.statistics.duplicates++;
      return;
    }
    file(inode, mask, Event.Action.MODIFIED, null);
    bookkeeping.add(
        () -> {
          entry.postGeneration = generation;
          entry.postedMask = posted | wanted;
        });
  }

  private void file(long inode, int mask, Event.Action action, @Nullable FileName stream) {
    if ((volume.finder.entry(inode, ancestry).mask & mask) != 0) {
      for (Finder.Target target : targets(inode, mask)) {
        post(target, new News(action, stream, mask, 0));
      }
    }
  }

  /** If they are too far to find, every watch that might be among them is told to rescan. */
  private List<Finder.Target> targets(long inode, int mask) {
    List<Finder.Target> targets = volume.finder.targets(inode, ancestry);
    if (targets != null) {
      return targets;
    }
    bookkeeping.add(() -> volume.rescan(mask));
    return List.of();
  }

  private void post(Finder.Target target, News news) {
    var event = new Event(news.action, target.path(), news.stream);
    for (Watch watch : target.directory().watches) {
      if ((watch.mask & news.mask) != 0
          && (watch.mask & news.unless) == 0
          && (watch.interest.subtree() || target.between().isEmpty())
          && watch.open.file().generation() == target.generation()
          && mayReach(watch, target.between())) {
        posts.add(new Post(watch, event));
      }
    }
  }

  private boolean mayReach(Watch watch, List<Long> between) {
    return between.isEmpty()
        || Stream.concat(Stream.of(watch.open.file().inode()), between.stream())
            .allMatch(directory -> ancestry.mayList(watch.interest.user(), directory));
  }
}
