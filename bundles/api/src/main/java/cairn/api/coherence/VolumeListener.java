package cairn.api.coherence;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * What locks and watches have in common. The file system calls these services on its request
 * threads, often under a volume's lock, so no method may wait or submit a request on that thread.
 */
@ConsumerType
public interface VolumeListener {
  /** Whether it has any state for a volume. If not, it hears of no request there. */
  boolean concerns(long volumeId);

  /** A restore or a mirror has replaced files wholesale: what clients know of them is void. */
  void replaced(long volumeId);

  /** The volume no longer exists. */
  void destroyed(long volumeId);
}
