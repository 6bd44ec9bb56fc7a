package cairn.api.storage;

import java.util.Map;
import java.util.function.UnaryOperator;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Text that bundles store for the whole node, such as its users. Every aggregate has a copy, so
 * disks that move to an empty home bring it along. Disks that join another filer do not change that
 * one's. A key begins with its bundle's name and a dot.
 */
@ProviderType
public interface NodeSettings {
  /** The size limit of the keys and values together, in UTF-8. */
  int MAX_BYTES = 1 << 20;

  /**
   * The newest settings that any aggregate has shown. The same immutable object is returned until
   * they change, and no lock or disk is involved.
   */
  Map<String, String> get();

  /**
   * Replaces the settings by a function of them, atomically and durably.
   *
   * @throws StorageException if no aggregate can take them, or they may be on one that does not
   *     serve
   */
  void update(UnaryOperator<Map<String, String>> change);
}
