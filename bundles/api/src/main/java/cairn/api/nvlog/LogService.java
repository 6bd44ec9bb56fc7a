package cairn.api.nvlog;

import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.osgi.annotation.versioning.ProviderType;

/** Keeps one log for each aggregate. An exception's message is fit for an administrator. */
@ProviderType
public interface LogService {
  /** Receives the records of a log in the order in which they were appended. */
  @FunctionalInterface
  interface RecordSink {
    /** The record is the sink's to keep. */
    void accept(long consistencyPoint, byte[] record) throws IOException;
  }

  /**
   * Reads the records from a position to the end, and changes nothing. A torn last flush is not
   * damage: the log ends there.
   *
   * @throws LogLostException if the log is missing, is of another aggregate or epoch, or has lost
   *     records that a completed flush had made durable
   */
  void replay(UUID aggregate, long epoch, long position, RecordSink sink) throws IOException;

  /** The epoch in which an aggregate's log was last started, or 0 if that cannot be read. */
  long lastEpoch(UUID aggregate);

  /**
   * Starts an empty log, at position 0 of a new epoch, in place of any earlier one. It is durable
   * on return. No record of another epoch is ever replayed as part of this one.
   */
  Log start(UUID aggregate, long epoch) throws IOException;

  /** Removes the log of an aggregate that no longer exists. */
  void delete(UUID aggregate) throws IOException;

  /** The aggregates that have a log here, whether or not their disks are. */
  List<UUID> aggregates() throws IOException;
}
