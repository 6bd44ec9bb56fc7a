package cairn.api.lock;

import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The opens of all protocols. Every file request is held to them, by the owner in its caller, so a
 * server need not check its reads, writes, removals and renames itself.
 *
 * <p>No method blocks. A future is complete on return unless the request has to wait for another
 * client or a disk; it then completes on any thread, and cancelling it withdraws the request, or
 * returns false if that has been decided. A refusal is a {@link LockException} in the future.
 */
@ProviderType
public interface LockService {
  /**
   * The owner of the requests that lead up to an open. Unlike a caller without an owner, it breaks
   * no lease by looking at a file's attributes.
   */
  long NO_OPEN_YET = Long.MAX_VALUE;

  /**
   * Opens a file, once the leases in its way have been given up. Their holders may write first, so
   * attributes that were read before are out of date.
   */
  CompletableFuture<Opened> open(OpenRequest request);

  /** Gives an open other access and sharing, as if it were new. If that is refused it stays. */
  CompletableFuture<Void> reopen(OpenId open, int access, int sharing);

  /**
   * Ends an open with its ranges, watch and waiting requests. If it is the last one of a file that
   * is marked for deletion, the future completes when the name is gone. It never fails.
   *
   * @param name the name to delete if the open has {@code DELETE_ON_CLOSE}. If it is null or no
   *     longer leads to the file, because that was renamed, its only name is deleted.
   */
  CompletableFuture<Void> close(OpenId open, Reply.@Nullable Step name);

  /** Like {@link #close}, for an open that its client never got: it marks nothing for deletion. */
  CompletableFuture<Void> abandon(OpenId open);

  /**
   * Marks a name to be deleted at the file's last close, after other clients have been asked to
   * close the opens that they cache. The right to delete it has been checked already.
   *
   * @param name null to take the mark away
   */
  CompletableFuture<Void> setDeletePending(OpenId open, Reply.@Nullable Step name);

  boolean isDeletePending(Handle file);

  /** Whether an open file has had a name removed, so that one which is left may be another link. */
  boolean hasLostName(Handle file);

  boolean isOpen(OpenId open);

  /**
   * Says by way of which directories a client knows a file whose handle it may cache. It is asked
   * for that handle before a caller without an owner renames one of them.
   */
  void setPath(OpenId open, List<Handle> directories);

  /**
   * Asks other clients to close the opens of a file that they only cache, and says whether any open
   * but the asker's is left. This is for a rename over the file, or of a directory above it.
   */
  CompletableFuture<Boolean> isInUse(Handle file, long askingOwner);

  /**
   * Locks all of some ranges or none.
   *
   * @param wait whether to wait for a conflict to end, rather than be refused
   */
  CompletableFuture<Void> lock(OpenId open, List<ByteRange> ranges, boolean wait);

  CompletableFuture<Void> unlock(OpenId open, long offsetBytes, long lengthBytes);

  /** Finds what would keep an open from locking a range; an empty list if nothing would. */
  CompletableFuture<List<HeldRange>> test(OpenId open, ByteRange range);

  /**
   * Has the ranges of opens that are not POSIX wait until a future completes, so that the clients
   * who held ranges before a restart can get them back.
   */
  void beginGrace(CompletableFuture<?> end);

  /** Whether any grace period lasts. A server with POSIX ranges then grants only reclaims. */
  boolean isInGrace();

  /** The ranges that an open has. */
  List<ByteRange> ranges(OpenId open);

  LeaseState lease(OpenId open);

  /** Answers a break of the lease that an open has or shares. */
  CompletableFuture<Void> acknowledge(OpenId open, Caching kept);

  void addListener(OpenListener listener);

  void removeListener(OpenListener listener);
}
