package cairn.api.storage;

import cairn.api.fs.Handle;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** The index of the files that have {@link cairn.api.fs.FileFlag#LUN}. */
@ProviderType
public interface Luns {
  /** The most in one volume. */
  int MAX_PER_VOLUME = 4096;

  /**
   * Those of a volume, in the order of their inodes.
   *
   * @throws StorageException if the volume does not serve
   */
  List<Handle> list(long volumeId);
}
