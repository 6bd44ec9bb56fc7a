package cairn.api.lock;

import cairn.api.fs.Handle;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Hears of all opens, and ignores those that are not its own. It is called under a volume's locks,
 * so it must not wait, nor call the lock service or the file service on that thread.
 */
@ConsumerType
public interface OpenListener {
  /** The breaks of one lease come in their order, but one may overtake the reply to its open. */
  default void leaseBroken(LeaseBreak notice) {}

  default void deletePending(Handle file) {}

  default void closed(OpenId open) {}
}
