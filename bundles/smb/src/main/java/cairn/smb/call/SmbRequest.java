package cairn.smb.call;

import cairn.api.fs.Caller;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbCommand;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** One request, alone or in a compound, and its reply. */
public interface SmbRequest {
  int HEADER_BYTES = 64;

  SmbCommand command();

  long messageId();

  /** Whether the client says that it may have sent this before. */
  boolean isReplay();

  /** Whether no request follows it in its compound. */
  boolean isLast();

  SmbConnection connection();

  SmbSession session();

  SmbTree tree();

  /**
   * Whether it may use the opens of a tree: one of its session, that it is encrypted enough for.
   */
  boolean mayReach(SmbTree other);

  /** The session's user, with no open. */
  default Caller caller() {
    return Caller.of(session().credentials());
  }

  /** All that follows the header, in direct memory. Index 0 is the StructureSize. */
  ByteBuf body();

  /**
   * The part that an offset from the start of the header and a length name. If the length is 0 the
   * offset is ignored.
   *
   * @throws cairn.smb.wire.SmbException INVALID_PARAMETER unless it lies behind the fixed fields
   *     and within the request
   */
  ByteBuf slice(long offset, long bytes);

  /** The FileId at an index of the body; in a related request, the compound's. */
  FileId fileId(int bodyIndex);

  /** Makes an open the one that the related requests after this one mean. */
  void opened(FileId file);

  /**
   * Starts the reply, or starts it again. The buffer is direct and can grow. It holds the header
   * and the StructureSize, so its writer index is the offset that the protocol's fields want.
   *
   * @param variableBytes how much is expected behind the fixed fields
   */
  ByteBuf reply(int structureSize, int variableBytes);

  /** Gives the reply that was written a status other than SUCCESS. */
  void status(NtStatus status);

  /**
   * Tells the client that the reply will take a while, unless that has been done.
   *
   * @throws cairn.smb.wire.SmbException INSUFFICIENT_RESOURCES if too many are waiting
   */
  void goAsync();

  /**
   * Sets what runs, at most once, if the client cancels the request or its tree ends; in the second
   * case, after {@link Lifecycle#treeEnded} was called. It runs now if that has already happened.
   * It should make the handler's future complete.
   */
  void onCancel(Runnable action);

  /** Runs an action once the final reply has been queued, so that a break can follow it. */
  void afterReply(Runnable action);

  /** A future that completes as the given one does, on the event loop. For any thread. */
  default <T> CompletableFuture<T> onLoop(CompletableFuture<T> future) {
    return future.isDone() ? future : future.whenCompleteAsync((_, _) -> {}, connection());
  }
}
