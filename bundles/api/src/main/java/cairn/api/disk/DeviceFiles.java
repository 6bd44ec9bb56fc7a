package cairn.api.disk;

import java.io.IOException;
import java.nio.file.Path;
import org.osgi.annotation.versioning.ProviderType;

/** Opens host files as devices that are not disks, such as a log's ring. */
@ProviderType
public interface DeviceFiles {
  /** Opens a file or block device, and locks it against other filers. */
  BlockDevice open(Path path, boolean readOnly) throws IOException;

  /**
   * Makes a file in place of any earlier one, with every block written, so that a later flush has
   * no host metadata to commit. A power cut leaves the whole file or the earlier one.
   */
  void createWritten(Path path, long sizeBytes) throws IOException;
}
