package cairn.watch;

import java.util.LinkedHashSet;
import java.util.Set;

/** The watches on one inode number, and the sums of their filters. */
final class WatchedDirectory {
  final Set<Watch> watches = new LinkedHashSet<>(2);

  /** It does not shrink when a watch ends. */
  int mask;

  /** The same, of the subtree watches alone. */
  int subtreeMask;
}
