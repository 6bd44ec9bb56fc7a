package cairn.fs.service;

import cairn.api.mirror.VolumeReceiver;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.MirrorCatalog;
import cairn.fs.format.MirrorRoot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.UUID;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call of a volume mirror's destination to the volume's aggregate. */
@Component(immediate = true)
public final class Receiver implements VolumeReceiver {
  private final Mounts mounts;

  @Activate
  public Receiver(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public void setMirror(long volumeId, boolean mirror) {
    catalog(volumeId).setMirror(volumeId, mirror);
  }

  @Override
  public boolean begin(long volumeId, UUID snapshot) {
    if (snapshot.equals(new UUID(0, 0))) {
      throw new StorageException("a snapshot's UUID cannot be zeros");
    }
    return catalog(volumeId).begin(volumeId, snapshot);
  }

  @Override
  public void stage(long volumeId, UUID snapshot, long[] vvbns, ByteBuffer blocks) {
    mounts
        .requireHolding(volumeId)
        .staging()
        .stage(volumeId, snapshot, vvbns, Sender.blocks(vvbns, blocks));
  }

  @Override
  public void abort(long volumeId) {
    catalog(volumeId).begin(volumeId, null);
  }

  @Override
  public long commit(
      long volumeId, byte[] root, Set<UUID> common, Set<UUID> deleted, UUID live, String holder) {
    try {
      long id =
          catalog(volumeId)
              .commit(
                  mounts.requireHolding(volumeId).survey(volumeId),
                  MirrorRoot.decode(root),
                  new MirrorCatalog.Terms(common, deleted, live, holder));
      mounts.shared().listeners().replaced(volumeId);
      return id;
    } catch (IOException malformed) {
      throw new StorageException(String.valueOf(malformed.getMessage()), malformed);
    }
  }

  @Override
  public void show(long volumeId, long snapshotId) {
    catalog(volumeId).show(volumeId, snapshotId);
    mounts.shared().listeners().replaced(volumeId);
  }

  private MirrorCatalog catalog(long volumeId) {
    return mounts.requireHolding(volumeId).mirrors();
  }
}
