package cairn.api.storage;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The volumes of this node. A change is durable on return, and a refusal is a {@link
 * StorageException}.
 */
@ProviderType
public interface Volumes {
  /** All of them, by name. Never waits for a disk. */
  List<VolumeInfo> list();

  /** The one with this name. Never waits for a disk. */
  Optional<VolumeInfo> find(String name);

  /** The one with this id. Never waits for a disk. */
  Optional<VolumeInfo> find(long volumeId);

  /**
   * Whether every aggregate serves. If not, a volume that cannot be found may yet exist, and its
   * clients should be told to try again rather than that it is gone.
   */
  boolean allKnown();

  /** Makes a thin, empty volume that is open to no client. */
  void create(String name, String aggregate, long sizeBytes);

  /**
   * Makes a writable volume that starts as a snapshot of another, on the same aggregate and of the
   * same size. It takes no space until it changes, and is open to no client.
   */
  void createClone(String name, String parent, long snapshotId);

  /** Grows it, or shrinks it to no less than it holds. */
  void resize(String name, long sizeBytes);

  void rename(String name, String newName);

  void setOnline(String name, boolean online);

  /**
   * Destroys it with its settings and snapshots, unless one is locked or has a clone. Its space
   * comes back in the background.
   */
  void destroy(String name);

  /** The paths of an inode, the primary name first, from {@code /vol/NAME}. */
  List<String> paths(String name, long inode);
}
