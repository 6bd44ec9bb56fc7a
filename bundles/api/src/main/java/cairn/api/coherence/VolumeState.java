package cairn.api.coherence;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * State in memory that belongs to a volume, and so has to go with it to another node. Requests that
 * are waiting are no part of it: their servers make them again.
 */
@ConsumerType
public interface VolumeState {
  /** Pairs it with its like on the other node. */
  String name();

  /** Writes the state of a volume on which no request is running. */
  void save(long volumeId, DataOutput out) throws IOException;

  /** Takes on what {@link #save} wrote, for a volume of which it has no state. */
  void load(long volumeId, DataInput in) throws IOException;
}
