package cairn.api.mirror;

import org.osgi.annotation.versioning.ProviderType;

/**
 * Lets a mirror rewrite a qtree unseen. It works there as {@link cairn.api.fs.Caller#MIRROR}, which
 * always sees the qtree as it is. A change is durable on return, with all that took effect before
 * it, and a refusal is a {@link cairn.api.storage.StorageException}.
 */
@ProviderType
public interface QtreeFence {
  /**
   * Begins a key of {@link cairn.api.storage.VolumeSettings}, which ends with a qtree's id. While
   * it is there, with any value, only the mirror can change that qtree.
   */
  String READ_ONLY_PREFIX = "fs.read-only.";

  /**
   * Makes clients see the qtree as a snapshot has it, under their usual handles, and read-only. The
   * caller holds that snapshot. Snapshots taken meanwhile show the qtree the same way, so none
   * shows half a transfer. That snapshot cannot be deleted before they are. They cannot be cloned,
   * and can be restored only while the qtree is read-only.
   *
   * @param snapshotId 0 to show the qtree as it is: this is the atomic switch
   */
  void show(long volumeId, int qtree, long snapshotId);

  /**
   * Whether the qtree shows a snapshot. While a read-only one does, the volume cannot be restored;
   * at other times a restore can make it so.
   */
  boolean isShowingSnapshot(long volumeId, int qtree);

  /** The id of the snapshot that it shows, which cannot be deleted meanwhile; 0 for none. */
  long shownId(long volumeId, int qtree);
}
