package cairn.api.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** The disks of this node. An exception's message is fit for an administrator. */
@ProviderType
public interface Disks {
  /** The names of all attached disks. */
  List<String> names();

  /** All attached disks, by name. Never waits for one. */
  List<Disk> all();

  /** Makes a sparse file in the home and attaches it as a spare. */
  void create(String name, long sizeBytes) throws IOException;

  /**
   * Attaches a file or block device, now and at every later boot.
   *
   * @param force whether to take it even if it holds foreign data, which is then lost
   */
  Disk attach(Path path, boolean force) throws IOException;

  /** Attaches the disks that have been put in the home, or put back, since it was last read. */
  void rescan() throws IOException;
}
