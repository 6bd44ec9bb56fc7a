package cairn.mirror.engine;

import cairn.mirror.stream.FrameSink;
import java.io.IOException;
import java.util.List;

/** Turns the difference between snapshots into frames. */
public interface SourceEngine {
  int MAX_POSITION_BYTES = 512;

  /**
   * What to send. The snapshot and its base are held meanwhile.
   *
   * @param qtree its id, which it has in both snapshots; 0 for the whole volume
   * @param baseId the snapshot of which the destination has a copy, older or newer; 0 for none
   * @param commonIds for a volume, all the snapshots that the destination has
   * @param remap for a qtree, whether the destination's copy of the base did not come from this
   *     qtree, as after a resync in reverse. The two trees are equal, but the destination does not
   *     know which of its inodes is which of ours.
   */
  record Outgoing(
      long volumeId,
      int qtree,
      long snapshotId,
      long baseId,
      List<Long> commonIds,
      boolean remap) {}

  /** One attempt at a transfer. One thread at a time calls it. */
  interface Sending extends AutoCloseable {
    /** Roughly what the whole transfer sends, from its very start. It may improve as it goes. */
    long expectedBytes();

    /**
     * Takes a step: it sends about 2 MiB at most, or nothing, and takes well under a second.
     *
     * @return false once all is sent
     */
    boolean step(FrameSink out) throws IOException;

    /** Where to go on so that what earlier steps sent is not sent again, and all else is. */
    byte[] position();

    /** Ends the attempt, complete or not, and waits for its workers. */
    @Override
    void close();
  }

  /**
   * Begins an attempt.
   *
   * @param position from {@link Sending#position}, perhaps before a restart; empty for the start
   */
  Sending open(Outgoing transfer, byte[] position);
}
