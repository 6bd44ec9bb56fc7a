package cairn.api.lock;

import cairn.api.fs.Handle;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Hears of all opens, and ignores those that are not its own. It may be called under a volume's
 * lock, so it must not wait, nor close an open or submit a file request on that thread.
 */
@ConsumerType
public interface OpenListener {
  /** The breaks of one lease come in their order, but one may overtake the reply to its open. */
  default void leaseBroken(LeaseBreak notice) {}

  default void deletePending(Handle file) {}

  default void closed(OpenId open) {}
}
