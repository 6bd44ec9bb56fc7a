package cairn.api.mirror;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.snapshot.InodeChange;
import java.nio.ByteBuffer;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * How the files of two snapshots of one volume differ, for the source of a qtree mirror. Either may
 * be the older. Equal pointers are skipped, so the cost of a call follows the difference.
 *
 * <p>A handle names its snapshot, and sees a qtree as it is there, even one that shows another
 * snapshot. Calls wait for the disks, do a bounded amount of work and keep no state, and any thread
 * may make them. A refusal is a {@link cairn.api.storage.StorageException}.
 */
@ProviderType
public interface SnapshotDiff {
  int BLOCK_BYTES = 4096;

  /** In the place of the other snapshot's id: a volume without files. */
  long NOTHING = 0;

  /** In the place of where to go on: there is no more. */
  long END = -1;

  /** One name in a directory, at its cookie. The file is in the directory's snapshot. */
  record Entry(FileName name, Handle file, FileType type, long cookie) {}

  /** Some entries, or none, and the cookie after which to go on. */
  record Entries(List<Entry> entries, long afterCookie) {}

  /** Where a file has its primary name. */
  record Place(Handle parent, long cookie) {}

  /** Whole blocks, but for data that ends with the file. */
  record Range(long offsetBytes, long lengthBytes, boolean hole) {}

  /** Some ranges, or none, and where to go on. */
  record Ranges(List<Range> ranges, long nextOffsetBytes) {}

  /** Bytes of a file from the start of a block on, as many as the buffer has left. */
  record Piece(Handle file, long offsetBytes, ByteBuffer into) {}

  /**
   * The snapshot that has a qtree as clients see it in this one. That is this one, unless a mirror
   * was rewriting the qtree: see {@link QtreeFence#show}.
   */
  long seen(long volumeId, long snapshotId, int qtree);

  /**
   * The next inodes that differ. Sharing a block is no change.
   *
   * @return at most 1,024, in order, from {@code firstInode} on; none at the end
   */
  List<InodeChange> inodes(long volumeId, long baseId, long snapshotId, long firstInode);

  /**
   * The next entries that a directory has, and does not have in another snapshot. An entry that has
   * moved within the directory is among them, and so is one whose inode has been used again. Hidden
   * names are not.
   *
   * @param afterCookie 0 for the start
   * @param maxEntries positive; never more than 1,024 are returned
   */
  Entries entries(Handle directory, long otherId, long afterCookie, int maxEntries);

  /** Leads up from any file but a volume's top, and from a directory of streams to their file. */
  Place place(Handle file);

  /**
   * The next ranges in which a regular file differs from what it is in another snapshot, up to its
   * own size. A block that has the same bytes at another address does not differ. If the other
   * snapshot does not have the file, it counts as one hole there.
   *
   * @param offsetBytes the start of a block
   * @param maxBlocks the most blocks of data: positive, and no more than 512 are returned
   */
  Ranges ranges(Handle file, long otherId, long offsetBytes, int maxBlocks);

  /**
   * Reads from regular files of one snapshot; neighbours on disk together, whichever file has them.
   * The buffers' positions do not move.
   */
  void read(List<Piece> pieces);
}
