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
    Set<FileFlag> flags) {}
