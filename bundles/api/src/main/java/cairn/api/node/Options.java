package cairn.api.node;

import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** Settings of this machine. They stay in its home when the disks move to another. */
@ProviderType
public interface Options {
  /** The value that the administrator has set, if any. */
  Optional<String> get(String name);
}
