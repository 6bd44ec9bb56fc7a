package cairn.api.disk;

import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** The disks of this node. An exception's message is fit for an administrator. */
@ProviderType
public interface Disks {
  /** The names of all attached disks. */
  List<String> names();

  /** Makes a sparse file in the home and attaches it as a spare. */
  void create(String name, long sizeBytes) throws IOException;
}
