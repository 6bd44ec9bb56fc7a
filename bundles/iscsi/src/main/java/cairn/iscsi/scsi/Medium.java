package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/**
 * The storage behind a logical unit. Any thread may call it, and no call waits. A change happens
 * whole or not at all, and is durable when its future completes. A failure is a {@link Refusal}.
 */
public interface Medium {
  int BLOCK_BYTES = 512;
  int PHYSICAL_BLOCK_BYTES = 4096;

  /** The most that one call reads, writes or copies. */
  int MAX_TRANSFER_BYTES = 1 << 20;

  /** The size as last seen; 0 if it has never been reachable. */
  long sizeBytes();

  boolean isWriteProtected();

  /** Whether a write can fail for lack of space. */
  boolean isThin();

  /** Looks at the storage again, and fails if that cannot be reached. */
  CompletableFuture<?> probe();

  CompletableFuture<?> read(long offsetBytes, ByteBuffer into);

  CompletableFuture<?> write(long offsetBytes, ByteBuffer data);

  /** Writes if it holds the expected bytes, and gives -1; else gives where they first differ. */
  CompletableFuture<Integer> compareAndWrite(
      long offsetBytes, ByteBuffer expected, ByteBuffer data);

  /** Makes a range of any length read as zeros, and frees its whole physical blocks. */
  CompletableFuture<?> unmap(long offsetBytes, long lengthBytes);

  /** The offset of the next hole, or of the next data; the size if there is none. */
  CompletableFuture<Long> seek(long offsetBytes, boolean hole);

  /** Copies as many bytes as the scratch buffer holds, by sharing blocks if it can. */
  CompletableFuture<?> copy(
      long offsetBytes, Medium source, long sourceOffsetBytes, ByteBuffer scratch);
}
