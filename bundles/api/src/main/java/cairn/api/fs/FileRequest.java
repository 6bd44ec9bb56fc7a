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
   * Gives a file the mode, owner, four times, DOS attributes and flags of another, exactly. Only
   * {@link Caller#MIRROR} may, and the next change to the file moves its change time on again.
   */
  record CopyAttributes(Handle handle, Attributes from) implements FileRequest<Reply.Change> {}

  /** Reads the ACL. */
  record GetAcl(Handle handle) implements FileRequest<Reply.Security> {}

  /**
   * Asks for all that permissions allow the caller, as an {@link AccessMask}. That includes what
   * the file's directory allows: to delete it, and to read its attributes.
   *
   * @param ordinary whether root is to be held to an ACL, as anybody else is
   * @param directory that of the hard link that is meant; null for that of the primary name
   */
  record GetRights(Handle handle, boolean ordinary, @Nullable Handle directory)
      implements FileRequest<Reply.Rights> {
    /** One about the primary name. */
    public GetRights(Handle handle, boolean ordinary) {
      this(handle, ordinary, null);
    }
  }

  /** Finds the way to a file by its primary names. A named stream's is that of its file. */
  record Locate(Handle handle) implements FileRequest<Reply.Location> {}

  /**
   * Finds the directory of a file's named streams. They are regular files, which are made, found,
   * renamed and removed there by the usual requests, and go with their file. They have its
   * permissions, times and DOS attributes, and a change to one is a change to it.
   *
   * @param create whether to make the directory if there is none
   */
  record Streams(Handle handle, boolean create) implements FileRequest<Attributes> {}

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

  /**
   * Like {@link CloneFile}, for a regular file that exists, whichever names it has.
   *
   * @param fillBytes if given, the source must be this long and the file empty, else {@link
   *     FileError#MISMATCH}
   */
  record CloneContents(Handle handle, Handle source, @Nullable Long fillBytes)
      implements FileRequest<Reply.Change> {
    /** Replaces whatever the file holds. */
    public CloneContents(Handle handle, Handle source) {
      this(handle, source, null);
    }
  }

  /**
   * Makes a file in a directory.
   *
   * @param ignoreCase whether a name that differs only in case counts as taken
   */
  record Create(
      Handle handle, FileName name, NewFile what, NewAttributes attributes, boolean ignoreCase)
      implements FileRequest<Reply.Linked> {
    /** One that minds case. */
    public Create(Handle handle, FileName name, NewFile what, NewAttributes attributes) {
      this(handle, name, what, attributes, false);
    }
  }

  /**
   * Gives a file another name, in the directory {@code handle}.
   *
   * @param ignoreCase whether a name that differs only in case counts as taken
   */
  record Link(Handle handle, FileName name, Handle file, boolean ignoreCase)
      implements FileRequest<Reply.Linked> {
    /** One that minds case. */
    public Link(Handle handle, FileName name, Handle file) {
      this(handle, name, file, false);
    }
  }

  /**
   * Removes a name from a directory.
   *
   * @param directory whether it must be an empty directory, or must not be a directory
   * @param expected unless null, the file that the name must lead to
   */
  record Remove(Handle handle, FileName name, boolean directory, @Nullable Handle expected)
      implements FileRequest<Reply.Change> {
    /** One that expects no certain file. */
    public Remove(Handle handle, FileName name, boolean directory) {
      this(handle, name, directory, null);
    }
  }

  /**
   * Moves a name.
   *
   * @param expected unless null, the file that the old name must lead to
   * @param replace whether a file that has the new name loses it, rather than the request fail
   * @param ignoreCase whether another entry that differs only in case counts as having the name
   */
  record Rename(
      Handle handle,
      FileName name,
      Handle toDirectory,
      FileName toName,
      @Nullable Handle expected,
      boolean replace,
      boolean ignoreCase)
      implements FileRequest<Reply.Renamed> {
    /** A rename as Unix has it. */
    public Rename(Handle handle, FileName name, Handle toDirectory, FileName toName) {
      this(handle, name, toDirectory, toName, null, true, false);
    }
  }

  /** Asks whether a request with the caller's id took effect in this volume before a restart. */
  record WasDone(Handle handle) implements FileRequest<Boolean> {}

  /** Asks how much room the file's volume has, or the tightest quota of the caller there. */
  record GetSpace(Handle handle) implements FileRequest<Reply.Space> {}
}
