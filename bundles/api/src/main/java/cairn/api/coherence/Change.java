package cairn.api.coherence;

import cairn.api.fs.FileName;
import java.util.Set;

/** One thing that a request does to a volume's live files. Files are given by inode number. */
public sealed interface Change {
  /** What has changed about a file. */
  enum Aspect {
    SIZE,
    MODIFIED_TIME,
    ACCESSED_TIME,
    CREATED_TIME,
    DOS_ATTRIBUTES,
    /** Its mode, owner, group or ACL. */
    SECURITY
  }

  /** A name in a directory, and the file that it leads to. */
  record Entry(long directory, FileName name, long inode, boolean isDirectory) {}

  record Added(Entry entry) implements Change {}

  record Removed(Entry entry) implements Change {}

  record Renamed(Entry from, Entry to) implements Change {}

  /** A directory is not modified by a change to its entries. */
  record Modified(long inode, boolean isDirectory, Set<Aspect> aspects) implements Change {}

  record StreamAdded(long inode, FileName stream) implements Change {}

  record StreamRemoved(long inode, FileName stream) implements Change {}

  record StreamModified(long inode, FileName stream, boolean resized) implements Change {}
}
