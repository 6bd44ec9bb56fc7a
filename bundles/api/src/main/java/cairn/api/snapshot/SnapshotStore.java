package cairn.api.snapshot;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The snapshots of volumes. A change is durable on return, and a refusal is a {@link
 * cairn.api.storage.StorageException} that gives the reason. Their files are read through {@link
 * cairn.api.fs.FileService}, with the snapshot's id in the handle.
 *
 * <p>Where {@link #LIVE} is allowed it means the last consistency point.
 */
@ProviderType
public interface SnapshotStore {
  /** In the place of a snapshot's id: the volume itself. */
  long LIVE = 0;

  int MAX_PER_VOLUME = 8192;

  /** The most holds on a snapshot. A holder's name has at most 128 bytes. */
  int MAX_HOLDS = 16;

  /** The oldest first. Never waits for a disk. */
  List<Snapshot> list(long volumeId);

  /**
   * Takes one, of all that has taken effect so far.
   *
   * @param name 1 to 128 letters, digits and {@code _.:+-}, beginning with a letter, digit or
   *     {@code _}
   */
  Snapshot create(long volumeId, String name);

  /**
   * Takes one beside others, for work that gives space back and then deletes it. It may use the
   * aggregate's reserve.
   */
  Snapshot createForAMoment(long volumeId, String name);

  void rename(long volumeId, long id, String name);

  /** Until then nobody can delete or rename it, or destroy its volume. It is never shortened. */
  void lock(long volumeId, long id, Instant until);

  /** Keeps it from being deleted. Holding twice is holding once. */
  void hold(long volumeId, long id, String holder);

  void release(long volumeId, long id, String holder);

  /** Deletes all of them or none. Their space comes back in the background. */
  void delete(long volumeId, Set<Long> ids);

  /**
   * Like {@link #delete}, but leaves out any that no longer has the name given with its id, and any
   * that another snapshot shows a qtree from.
   */
  void deleteIfNamed(long volumeId, Map<Long, String> names);

  /** Makes the volume what the snapshot shows. Every snapshot stays. */
  void restore(long volumeId, long id);

  /**
   * The space of the blocks that any of some images has, and none of some others. What a clone has
   * inherited takes none.
   *
   * @param in snapshots, or {@link #LIVE}
   * @param notIn likewise
   */
  long countBytes(long volumeId, Set<Long> in, Set<Long> notIn);

  /** For each snapshot, by id, the space that nothing else has. */
  Map<Long, Long> exclusiveBytes(long volumeId);

  /**
   * The next inodes that differ between two images, either of which may be {@link #LIVE}. The cost
   * follows the change, not the volume. Sharing a block is no change.
   *
   * @return at most 1,024, in order, from {@code firstInode} on; none at the end
   */
  List<InodeChange> changes(long volumeId, long beforeId, long afterId, long firstInode);

  /**
   * The paths of an inode in a snapshot or in {@link #LIVE} as it is now, the primary name first,
   * from {@code /vol/NAME}; none if it is not a file there.
   */
  List<String> paths(long volumeId, long id, long inode);
}
