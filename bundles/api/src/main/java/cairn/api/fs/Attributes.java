package cairn.api.fs;

import java.time.Instant;
import java.util.Set;

/**
 * A file's attributes at one moment. Reading does not change the access time.
 *
 * @param mode the twelve permission bits
 * @param usedBytes the space it takes; an upper estimate until the next consistency point
 * @param device a device file's major number in the high half and its minor number in the low half
 * @param change grows with every change to the file, and is never turned back
 * @param qtree the id of its qtree; 0 for none
 * @param dosAttributes kept for SMB, and not enforced here
 */
public record Attributes(
    Handle handle,
    FileType type,
    int mode,
    int links,
    int uid,
    int gid,
    long sizeBytes,
    long usedBytes,
    long device,
    Instant accessed,
    Instant modified,
    Instant changed,
    Instant created,
    long change,
    int qtree,
    Set<FileFlag> flags,
    int dosAttributes,
    Set<Trait> traits) {
  /** The DOS attribute that a regular file gets whenever it is written. */
  public static final int ARCHIVE = 0x20;

  /** Those of a file with no DOS attribute and no trait. */
  public Attributes(
      Handle handle,
      FileType type,
      int mode,
      int links,
      int uid,
      int gid,
      long sizeBytes,
      long usedBytes,
      long device,
      Instant accessed,
      Instant modified,
      Instant changed,
      Instant created,
      long change,
      int qtree,
      Set<FileFlag> flags) {
    this(
        handle, type, mode, links, uid, gid, sizeBytes, usedBytes, device, accessed, modified,
        changed, created, change, qtree, flags, 0, Set.of());
  }
}
