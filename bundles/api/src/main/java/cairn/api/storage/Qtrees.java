package cairn.api.storage;

import cairn.api.fs.Handle;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Qtrees: directories at the top of a volume, whose id every file under them carries. No rename or
 * link leads from one to another. A qtree is renamed and removed as any directory is.
 */
@ProviderType
public interface Qtrees {
  /** A qtree. Its id is positive, and is never used again in its volume. */
  record Qtree(int id, String name, Handle root) {}

  /** In the order of their ids. */
  List<Qtree> list(long volumeId);

  /** Makes one, durably. A refusal is a {@link StorageException}. */
  Qtree create(long volumeId, String name);
}
