package cairn.api.fs;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Files, for every protocol. Permissions are checked behind this interface. */
@ProviderType
public interface FileService {
  /** The most that one request reads, writes, allocates or copies. */
  int MAX_TRANSFER_BYTES = 1 << 20;

  /** The largest file: 4 PiB. */
  long MAX_FILE_BYTES = 1L << 52;

  /** The most names that a file can have. */
  int MAX_LINKS = 65_000;

  /** The most named streams that a file can have. */
  int MAX_STREAMS = 128;

  /** The longest target of a symbolic link. */
  int MAX_LINK_TARGET_BYTES = 4096;

  /**
   * Starts a request. This never waits for a device, so a network thread may call it; a request
   * that memory can answer is complete on return. Otherwise the future completes on a thread of the
   * file system, where a dependent action must not block.
   *
   * <p>A request takes effect whole or not at all. A change is durable before its reply, except an
   * unstable write, and changes become durable in the order in which they took effect.
   *
   * <p>A refusal is a {@link FileException}. Cancelling the future withdraws a request that is
   * still waiting to take effect. Its buffers are in use until the future completes, so those of a
   * cancelled request must not be reused.
   */
  <R> CompletableFuture<R> submit(Caller caller, FileRequest<R> request);
}
