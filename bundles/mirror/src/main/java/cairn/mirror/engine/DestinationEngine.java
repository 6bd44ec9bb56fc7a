package cairn.mirror.engine;

import cairn.mirror.stream.Frame;
import java.io.IOException;
import java.util.UUID;

/**
 * Turns frames into a copy, where clients do not see it: a volume's are staged, and a qtree is
 * read-only and shows a snapshot. Lack of room is a {@link cairn.api.fs.FileException}.
 */
public interface DestinationEngine {
  int MAX_STATE_BYTES = 512;

  /**
   * What arrives.
   *
   * @param qtree its id here; 0 for the whole volume
   * @param snapshot the one that the source sends
   * @param baseId for a qtree, the held snapshot of this volume that the qtree equalled when the
   *     transfer began. Before a baseline the qtree is empty in it.
   * @param remap see {@link SourceEngine.Outgoing}; also true for a baseline. Whatever inode map
   *     the qtree has from earlier is void.
   */
  record Incoming(long volumeId, int qtree, UUID snapshot, long baseId, boolean remap) {}

  /** One attempt at a transfer. One thread at a time calls it. */
  interface Receiving extends AutoCloseable {
    /**
     * Applies a frame, or passes over one whose type it does not know. Nothing in it is trusted.
     *
     * @throws cairn.mirror.stream.BadStreamException if it makes no sense. A buffer's {@code
     *     BufferUnderflowException} is taken to mean the same.
     */
    void accept(Frame frame) throws IOException;

    /**
     * Waits until all frames so far have taken effect. They need not be durable.
     *
     * @return what {@link #open} needs to go on from here
     */
    byte[] checkpoint() throws IOException;

    /**
     * The stream is complete: waits until the copy is. If the power fails before the caller has
     * noted that, the transfer resumes from a checkpoint and this is called again.
     */
    void finish() throws IOException;

    /** Ends the attempt, complete or not. Nothing that it started takes effect afterwards. */
    @Override
    void close();
  }

  /**
   * Begins an attempt.
   *
   * @param state from {@link Receiving#checkpoint}. It is empty for the start, and then {@link
   *     #rollBack} has undone any earlier attempt.
   */
  Receiving open(Incoming transfer, byte[] state);

  /**
   * Undoes a part of a transfer, or what clients did after a break. A qtree, and what the engine
   * keeps about it, is made to equal what a snapshot of its own volume has, so that a transfer from
   * that base can follow. It can be cut short and called again.
   */
  void rollBack(long volumeId, int qtree, long snapshotId);

  /**
   * Whether a qtree is the whole of a snapshot that was sent. A restore of the volume can have
   * taken it elsewhere since {@link Receiving#finish}.
   *
   * @param snapshotId where to look; 0 for the live file system
   */
  boolean hasArrived(long volumeId, int qtree, long snapshotId, UUID sent);

  /** See {@link cairn.api.mirror.SnapshotDiff#seen}. */
  long seen(long volumeId, int qtree, long snapshotId);

  /** Drops what the engine keeps about a qtree that clients are about to be given. */
  void forget(long volumeId, int qtree);
}
