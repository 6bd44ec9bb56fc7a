package cairn.api.fs;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The replies to {@link FileRequest}s. */
public final class Reply {
  private Reply() {}

  /** A file just before and just after one operation, with nothing in between. */
  public record Change(Attributes before, Attributes after) {}

  /** Those of the wanted rights that the caller has. */
  public record Granted(Attributes attributes, Set<Right> rights) {}

  /** A file's ACL; null if it has none. */
  public record Security(Attributes attributes, @Nullable Acl acl) {}

  /** An {@link AccessMask}; {@code writable} unless a snapshot, a mirror or a guard forbids it. */
  public record Rights(Attributes attributes, int mask, boolean writable) {}

  /** A name, and the directory that has it. */
  public record Step(Handle directory, FileName name) {}

  /** The steps from the volume's top down to a file. */
  public record Location(List<Step> steps) {}

  /** A file, the directory in which it was found, and the name as that spells it. */
  public record Found(Attributes file, Attributes directory, FileName name) {}

  /** One name in a directory. Its attributes are null if not asked for, or not to be had. */
  public record Entry(
      FileName name,
      long snapshotId,
      long inode,
      FileType type,
      long cookie,
      @Nullable Attributes attributes) {}

  /** Part of a directory; {@code end} if no entry follows. */
  public record Listing(Attributes directory, List<Entry> entries, boolean end) {}

  /** Where a symbolic link points. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Target(Attributes attributes, byte[] target) {}

  /** How much was read; {@code end} if that reached the end of the file. */
  public record Data(Attributes attributes, int lengthBytes, boolean end) {}

  /**
   * How much was written.
   *
   * @param verifier differs from an earlier one if unstable writes since then may have been lost
   */
  public record Written(Change file, long lengthBytes, long verifier) {}

  /**
   * The outcome of a comparison.
   *
   * @param firstDifference where the bytes differ, from the start of the range; -1 if they were
   *     equal and have been replaced
   */
  public record Compared(Change file, int firstDifference) {}

  /** A file that has gained a name, and the directory that holds it. */
  public record Linked(Attributes file, Change directory) {}

  /** The two directories of a rename, which may be the same. */
  public record Renamed(Change from, Change to) {}

  /** The room in a volume. What is available may be limited by its aggregate. */
  public record Space(
      Attributes attributes,
      long totalBytes,
      long availableBytes,
      long totalFiles,
      long availableFiles) {}
}
