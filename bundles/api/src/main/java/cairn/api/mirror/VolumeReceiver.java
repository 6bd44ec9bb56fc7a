package cairn.api.mirror;

import java.nio.ByteBuffer;
import java.util.Set;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The destination of a volume mirror. What arrives is staged, and no client sees any of it until
 * {@link #commit}. Calls wait for the disks, and a refusal is a {@link
 * cairn.api.storage.StorageException} that leaves the volume as it was.
 */
@ProviderType
public interface VolumeReceiver {
  /**
   * Makes a volume a mirror's destination, or an ordinary volume again, durably. A destination is
   * read-only, takes no snapshots of its own and cannot be restored. A clone cannot be one. Ending
   * it gives up what is staged.
   */
  void setMirror(long volumeId, boolean mirror);

  /**
   * Starts to stage a snapshot, durably. What is staged for another is given up.
   *
   * @return true if this snapshot was being staged already, and what arrived is still there
   */
  boolean begin(long volumeId, UUID snapshot);

  /**
   * Stages blocks; staging one again does no harm. They are durable with the aggregate's next
   * consistency point, so before any later change to the volume's settings is.
   *
   * @param vvbns at most {@link VolumeSender#MAX_BLOCKS}
   * @param blocks one behind the other from the buffer's position, which does not move
   * @throws cairn.api.fs.FileException with {@code NO_SPACE} if the volume or its aggregate is full
   */
  void stage(long volumeId, UUID snapshot, long[] vvbns, ByteBuffer blocks);

  /** Gives up what is staged, durably. Its space comes back in the background. */
  void abort(long volumeId);

  /**
   * Adds the staged snapshot, under its own name and UUID, in one consistency point. It first
   * checks that every block of it has arrived or is in one of {@code common}.
   *
   * <p>A snapshot that is neither common nor deleted stays if it can. If it has a vvbn that the
   * source has used again, the commit is refused and names it. Common snapshots take the names that
   * they have at the source.
   *
   * @param root from {@link VolumeSender#root}
   * @param common the snapshots that the source has, or had when their blocks were left out
   * @param deleted those to delete in the same step, whoever holds them; none may be locked or a
   *     clone's base. They may be among {@code common}.
   * @param live the snapshot that clients see from now on: the staged one, or one that stays
   * @param holder gets a hold on the staged snapshot
   * @return the id of the staged snapshot in this volume
   * @throws IncompleteSnapshotException if a block is missing
   */
  long commit(
      long volumeId, byte[] root, Set<UUID> common, Set<UUID> deleted, UUID live, String holder);

  /** Makes clients of a destination see one of its snapshots, durably. */
  void show(long volumeId, long snapshotId);
}
