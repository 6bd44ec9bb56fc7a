package cairn.watch;

/** The counters of a volume that say how much of a cache entry still holds. */
final class Generations {
  /** Moves when a directory gets its first watch. Only an inode's parents need a new look. */
  long directory;

  /** Moves when a directory gets its first subtree watch, or is renamed. Every walk is void. */
  long inherit;

  /** Moves when a watched directory gains a filter. An inode with no watch above it is spared. */
  long mode;

  /**
   * Moves when a report leaves or a watch begins. Until then a repeated change says nothing new.
   */
  long post;
}
