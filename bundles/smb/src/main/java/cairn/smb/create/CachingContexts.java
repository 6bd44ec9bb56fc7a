package cairn.smb.create;

import cairn.api.fs.Handle;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.Opened;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.Open;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The part of CREATE that is about oplocks, leases and durable opens. It is called on the event
 * loop, and may throw a refusal.
 */
public interface CachingContexts {
  /** Called first: what to wait for before {@link #reconnect}. It never fails. */
  CompletableFuture<?> beforeReconnect(SmbRequest request, CreateRequest create);

  /**
   * Called next.
   *
   * @return the open, attached to the request's tree, if the request reconnects or is a replay;
   *     otherwise null
   */
  @Nullable Open reconnect(SmbRequest request, CreateRequest create, CreateReply reply);

  /**
   * Called after the lookup, and before anything is made; more than once if the name changes hands.
   *
   * @param existing null if the file or stream is about to be made
   */
  LeaseRequest wish(SmbRequest request, CreateRequest create, @Nullable Handle existing);

  /** Called as soon as the lock service has admitted the open. If CREATE fails, it is closed. */
  void opened(
      SmbRequest request, CreateRequest create, Open open, Opened opened, CreateReply reply);

  /** Whether an open outlives its tree. It has been detached, and is closed if not. */
  boolean keeps(Open open, Lifecycle.Ending why);
}
