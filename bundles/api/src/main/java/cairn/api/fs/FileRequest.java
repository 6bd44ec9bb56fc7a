package cairn.api.fs;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An operation on files. A buffer stands for the bytes between its position and its limit, and
 * neither is moved.
 *
 * @param <R> the reply
 */
public sealed interface FileRequest<R> {
  /** The file that decides which volume, and so which node, serves the request. */
  Handle handle();

  /** Reads the attributes. */
  record GetAttributes(Handle handle) implements FileRequest<Attributes> {}

  /**
   * Sets attributes.
   *
   * @param ifChangedAt unless null, the change time that the file must have
   */
  record SetAttributes(Handle handle, NewAttributes values, @Nullable Instant ifChangedAt)
      implements FileRequest<Reply.Change> {}

  /**
   * Sets some flags and clears others. Only root may.
   *
   * <p>Reserving space is refused if the volume or its aggregate does not have it.
   */
  record SetFlags(Handle handle, Set<FileFlag> set, Set<FileFlag> clear)
      implements FileRequest<Reply.Change> {}

  /**
   * Gives a file the mode, owner, four times and flags of another, exactly. Only {@link
   * Caller#MIRROR} may, and the next change to the file moves its change time on again.
   */
  record CopyAttributes(Handle handle, Attributes from) implements FileRequest<Reply.Change> {}

  /** Asks which of these rights the caller has. */
  record Access(Handle handle, Set<Right> wanted) implements FileRequest<Reply.Granted> {}

  /**
   * Finds a name, {@code .} or {@code ..} in a directory. A volume's root is its own parent.
   *
   * @param ignoreCase whether another case will do when the exact name is not there
   */
  record Lookup(Handle handle, FileName name, boolean ignoreCase)
      implements FileRequest<Reply.Found> {}

  /**
   * Lists a directory, beginning with {@code .} and {@code ..}. Cookies stay valid while it
   * changes.
   *
   * @param afterCookie 0 for the start, or the cookie of the last entry seen
   * @param maxEntries at most this many are returned, and never more than 4,096
   * @param withAttributes whether to add the attributes, if the caller may search the directory
   * @param withSnapshots whether to list {@code .snapshot}, if the volume has a snapshot
   */
  record ReadDirectory(
      Handle handle,
      long afterCookie,
      int maxEntries,
      boolean withAttributes,
      boolean withSnapshots)
      implements FileRequest<Reply.Listing> {
    /** A listing without {@code .snapshot}. */
    public ReadDirectory(Handle handle, long afterCookie, int maxEntries, boolean withAttributes) {
      this(handle, afterCookie, maxEntries, withAttributes, false);
    }
  }

  /** Reads a symbolic link. */
  record ReadLink(Handle handle) implements FileRequest<Reply.Target> {}

  /** Reads into a buffer; less than it holds only at the end of the file. */
  record Read(Handle handle, long offsetBytes, ByteBuffer into)
      implements FileRequest<Reply.Data> {}

  /**
   * Writes all of a buffer.
   *
   * @param stable whether it must be durable before the reply
   */
  record Write(Handle handle, long offsetBytes, ByteBuffer data, boolean stable)
      implements FileRequest<Reply.Written> {}

  /** Makes the file's earlier writes durable. */
  record Commit(Handle handle) implements FileRequest<Reply.Written> {}

  /** Writes, durably, if the file holds the expected bytes, which are as many as the new ones. */
  record CompareAndWrite(Handle handle, long offsetBytes, ByteBuffer expected, ByteBuffer data)
      implements FileRequest<Reply.Compared> {}

  /** Gives space to the holes in a range, and extends the file to its end. May do a first part. */
  record Allocate(Handle handle, long offsetBytes, long lengthBytes)
      implements FileRequest<Reply.Written> {}

  /** Makes a range read as zeros and frees its whole blocks. The size stays. */
  record Punch(Handle handle, long offsetBytes, long lengthBytes)
      implements FileRequest<Reply.Change> {}

  /**
   * Finds the next data, or the next hole, at or after an offset.
   *
   * <p>The reply is the file's size if there is none.
   */
  record Seek(Handle handle, long offsetBytes, boolean hole) implements FileRequest<Long> {}

  /**
   * Gives a file a range of another in the same volume. May do a first part. Whole blocks are
   * shared if both offsets are multiples of 4 KiB, the source is live, and neither is reserved.
   */
  record CloneRange(
      Handle handle, long offsetBytes, Handle source, long sourceOffsetBytes, long lengthBytes)
      implements FileRequest<Reply.Written> {}

  /**
   * Gives a name in the directory {@code handle} the contents of a regular file, by sharing its
   * blocks. The source is in the same volume, live or in a snapshot. A source with recent writes
   * first waits for a consistency point. The cost does not follow the size, unless only a snapshot
   * has the blocks: then the next consistency point reads all the indirect ones.
   *
   * @param reuse whether a regular file of that name is given the contents, rather than refused
   */
  record CloneFile(
      Handle handle, FileName name, Handle source, boolean reuse, NewAttributes attributes)
      implements FileRequest<Reply.Linked> {}

  /** Makes a file in a directory. */
  record Create(Handle handle, FileName name, NewFile what, NewAttributes attributes)
      implements FileRequest<Reply.Linked> {}

  /** Gives a file another name, in the directory {@code handle}. */
  record Link(Handle handle, FileName name, Handle file) implements FileRequest<Reply.Linked> {}

  /**
   * Removes a name from a directory.
   *
   * @param directory whether it must be an empty directory, or must not be a directory
   */
  record Remove(Handle handle, FileName name, boolean directory)
      implements FileRequest<Reply.Change> {}

  /** Moves a name, replacing what the new name had. */
  record Rename(Handle handle, FileName name, Handle toDirectory, FileName toName)
      implements FileRequest<Reply.Renamed> {}

  /** Asks how much room the file's volume has, or the tightest quota of the caller there. */
  record GetSpace(Handle handle) implements FileRequest<Reply.Space> {}
}
