package cairn.watch;

import cairn.api.coherence.Ancestry;
import cairn.api.fs.FileName;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the watches above an inode, and remembers them. Its volume's monitor guards it. */
final class Finder {
  /** The most steps of one walk. Only an absurd depth or number of links takes more. */
  static final int MAX_STEPS = 4096;

  private static final int MAX_ENTRIES = 8192;
  private static final int MAX_CACHED_PATH_BYTES = 512;

  /**
   * A watched directory above a file.
   *
   * @param generation of the directory that has that inode number now
   * @param path from it down to the file
   * @param between the directories on that path
   */
  record Target(
      WatchedDirectory directory, long generation, List<FileName> path, List<Long> between) {
    /** The same, for a name in the directory that this leads to. */
    Target below(long parent, FileName name) {
      return new Target(directory, generation, plus(path, name), plus(between, parent));
    }

    private static <T> List<T> plus(List<T> list, T last) {
      return Stream.concat(list.stream(), Stream.of(last)).toList();
    }
  }

  /** What is known of one inode. */
  static final class Entry {
    /** The filters of all watches that see it. */
    int mask;

    /** The filters for which it has been posted in {@link #postGeneration}. */
    int postedMask;

    long postGeneration = -1;

    /** The filters of the subtree watches above it. */
    private int inherited;

    /** The directory of its only name; 0 if it has none or several. */
    private long parent;

    private @Nullable List<Target> targets;
    private long directoryGeneration;
    private long inheritGeneration;
    private long modeGeneration;
  }

  private final Map<Long, Entry> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final VolumeWatches volume;

  Finder(VolumeWatches volume) {
    this.volume = volume;
  }

  void forget(long inode) {
    cache.remove(inode);
  }

  void forgetAll() {
    cache.clear();
  }

  /** An inode's entry, brought up to date. */
  Entry entry(long inode, Ancestry ancestry) {
    Entry old = cache.get(inode);
    Statistics statistics = volume.statistics;
    boolean inheritanceHolds = old != null && inheritanceHolds(old);
    if (old != null
        && inheritanceHolds
        && old.directoryGeneration == volume.generations.directory) {
      statistics.cacheHits++;
      return old;
    }
    var entry = new Entry();
    if (old != null && inheritanceHolds && old.parent != 0) {
      statistics.parentWalks++;
      entry.parent = old.parent;
      entry.inherited = old.inherited;
      entry.mask = old.inherited | volume.mask(old.parent);
    } else {
      walk(entry, ancestry.links(inode), ancestry);
    }
    entry.directoryGeneration = volume.generations.directory;
    entry.inheritGeneration = volume.generations.inherit;
    entry.modeGeneration = volume.generations.mode;
    if (cache.put(inode, entry) != null) {
      statistics.cacheUpdates++;
    } else {
      statistics.cacheCreates++;
      if (cache.size() > MAX_ENTRIES) {
        cache.remove(cache.keySet().iterator().next());
      }
    }
    return entry;
  }

  /** The filters of the watches that see the names in a directory. */
  int maskWithin(long directory, Ancestry ancestry) {
    return volume.mask(directory)
        | (volume.hasSubtreeWatches() ? entry(directory, ancestry).inherited : 0);
  }

  /** The watched directories above an inode, by each of its names; null if that is too far. */
  @Nullable List<Target> targets(long inode, Ancestry ancestry) {
    Entry entry = entry(inode, ancestry);
    if (entry.targets != null) {
      volume.statistics.pathHits++;
      return entry.targets;
    }
    List<Target> targets = new ArrayList<>();
    int steps = 0;
    int bytes = 0;
    for (Ancestry.Link first : ancestry.links(inode)) {
      Deque<FileName> path = new ArrayDeque<>();
      List<Long> between = new ArrayList<>();
      for (var link = first;
          link != null;
          link = entry.inherited == 0 ? null : up(link, ancestry)) {
        if (++steps > MAX_STEPS) {
          return null;
        }
        path.addFirst(ancestry.name(link));
        WatchedDirectory watched = volume.directories.get(link.directory());
        if (watched != null && (path.size() == 1 || watched.subtreeMask != 0)) {
          targets.add(
              new Target(
                  watched,
                  ancestry.generation(link.directory()),
                  List.copyOf(path),
                  List.copyOf(between)));
          bytes += Watch.pathBytes(path);
        }
        between.add(link.directory());
      }
    }
    volume.statistics.pathWalks++;
    volume.statistics.pathNames += steps;
    entry.targets = bytes <= MAX_CACHED_PATH_BYTES ? targets : null;
    return targets;
  }

  private boolean inheritanceHolds(Entry entry) {
    return entry.inheritGeneration == volume.generations.inherit
        && (entry.mask == 0 || entry.modeGeneration == volume.generations.mode);
  }

  private void walk(Entry entry, List<Ancestry.Link> links, Ancestry ancestry) {
    boolean toRoot = volume.hasSubtreeWatches();
    int steps = 0;
    for (Ancestry.Link first : links) {
      entry.mask |= volume.mask(first.directory());
      for (var link = toRoot ? first : null; link != null; link = up(link, ancestry)) {
        entry.inherited |= ++steps > MAX_STEPS ? Filters.ALL : volume.subtreeMask(link.directory());
        Entry above = cache.get(link.directory());
        if (above != null && inheritanceHolds(above)) {
          entry.inherited |= above.inherited;
          break;
        }
        if (steps > MAX_STEPS) {
          break;
        }
      }
    }
    entry.mask |= entry.inherited;
    entry.parent = links.size() == 1 ? links.getFirst().directory() : 0;
    if (toRoot) {
      volume.statistics.rootWalks++;
    } else {
      volume.statistics.parentWalks++;
    }
  }

  /** The name of the directory that has a name; null at the top. */
  private static Ancestry.@Nullable Link up(Ancestry.Link link, Ancestry ancestry) {
    List<Ancestry.Link> links = ancestry.links(link.directory());
    return links.isEmpty() ? null : links.getFirst();
  }
}
