package cairn.api.disk;

import java.io.IOException;
import java.util.Optional;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/**
 * An attached disk. The first block of its first and of its last {@link #EDGE_BYTES} holds its
 * label. The rest of its first 64 KiB stays zero, and all else is its user's. Only the methods that
 * throw touch the device.
 */
@ProviderType
public interface Disk {
  /** The size of the area at each end that holds labels and roots. */
  int EDGE_BYTES = 1 << 20;

  /** What the two ends of a disk hold. */
  enum Contents {
    BLANK,
    LABELLED,
    /** It has a label, but something else has written to its start: a new owner, or damage. */
    OVERWRITTEN,
    FOREIGN,
    UNREADABLE;

    /** Whether writing to it may destroy what is not Cairn's. */
    public boolean hasForeignData() {
      return this == OVERWRITTEN || this == FOREIGN;
    }
  }

  String name();

  /** Where it is on the host. */
  String location();

  /** The size that it had when it was labelled, or else its present size. */
  long sizeBytes();

  Contents contents();

  /** The identity in its label, which does not depend on its name or its place. */
  Optional<UUID> id();

  /** Labels it if it has no label, erasing both ends of foreign data, and mends a damaged copy. */
  UUID label() throws IOException;

  /** The device, called on the caller's thread: a call waits as long as the disk takes. */
  BlockDevice device();

  /** The same device, but a call that takes too long throws {@link DiskTimeoutException}. */
  BlockDevice deviceWithDeadline();
}
