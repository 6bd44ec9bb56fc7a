package cairn.api.storage;

import java.util.Map;
import java.util.function.UnaryOperator;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Text that bundles store with a volume, such as its exports. It goes wherever the volume goes,
 * ends with it, and is not part of its snapshots. A key begins with its bundle's name and a dot.
 *
 * <p>On a first boot the first volume is made with {@link #FIRST_BOOT} set. A protocol opens such a
 * volume to its default clients, once, and notes in a key of its own that it has.
 */
@ProviderType
public interface VolumeSettings {
  String FIRST_BOOT = "fs.first-boot";

  /** The size limit of one volume's keys and values together, in UTF-8. */
  int MAX_BYTES = 1 << 20;

  /**
   * The settings; empty if there is no such volume. The same immutable object is returned until
   * they change, and no lock or disk is involved, so this can be called for every request.
   */
  Map<String, String> get(long volumeId);

  /**
   * Replaces the settings by a function of them, atomically and durably.
   *
   * @throws StorageException if there is no such volume, or no room
   */
  void update(long volumeId, UnaryOperator<Map<String, String>> change);
}
