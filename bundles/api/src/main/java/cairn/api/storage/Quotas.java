package cairn.api.storage;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Limits on space and files. Usage is always counted, so a limit holds from the moment that it is
 * set. A file counts with all its blocks, shared or not; snapshots do not count.
 */
@ProviderType
public interface Quotas {
  /** In the place of a qtree's id. */
  int WHOLE_VOLUME = -1;

  /** Whose files count. */
  enum Kind {
    TREE,
    USER,
    GROUP
  }

  /**
   * What a limit applies to.
   *
   * @param qtree a qtree's id, or {@link #WHOLE_VOLUME}
   * @param id the uid or gid; 0 for {@link Kind#TREE}
   */
  record Target(Kind kind, int qtree, int id) {}

  /** Space and files. As a limit, 0 stands for none, and bytes are rounded up to whole blocks. */
  record Amount(long bytes, long files) {}

  /** A limit, and what is used. */
  record Quota(Target target, Amount limit, Amount used) {}

  /** Sets a limit, or removes it if both amounts are 0. A refusal is a {@link StorageException}. */
  void set(long volumeId, Target target, Amount limit);

  /** The limits of a volume, with exact usage: it takes a consistency point. */
  List<Quota> report(long volumeId);
}
