package cairn.nvlog;

import cairn.api.disk.BlockDevice;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Where the rings are kept. */
public interface RingStore {
  /** The aggregate's log device, if it has one. */
  Optional<BlockDevice> open(UUID aggregate, boolean readOnly) throws IOException;

  /** Durably makes a log device in place of any earlier one. */
  void create(UUID aggregate, long sizeBytes) throws IOException;

  void delete(UUID aggregate) throws IOException;

  /** The aggregates that have a log device. */
  List<UUID> aggregates() throws IOException;
}
