package cairn.nvlog;

import cairn.api.disk.DeviceFiles;
import cairn.api.node.Counters;
import cairn.api.node.Node;
import cairn.api.nvlog.Log;
import cairn.api.nvlog.LogService;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the logs in the home's {@code nvlog/}. */
@Component(service = {LogService.class, Counters.class})
public final class LogComponent implements LogService, Counters {
  private static final long DEVICE_BYTES = 256L << 20;

  private final RingLogService logs;

  @Activate
  public LogComponent(@Reference Node node, @Reference DeviceFiles files) {
    RingStore store = new FileRingStore(node.home().resolve("nvlog"), files);
    logs = new RingLogService(store, DEVICE_BYTES, System::nanoTime, new SecureRandom());
  }

  @Override
  public void replay(UUID aggregate, long epoch, long position, RecordSink sink)
      throws IOException {
    logs.replay(aggregate, epoch, position, sink);
  }

  @Override
  public long lastEpoch(UUID aggregate) {
    return logs.lastEpoch(aggregate);
  }

  @Override
  public Log start(UUID aggregate, long epoch) throws IOException {
    return logs.start(aggregate, epoch);
  }

  @Override
  public void delete(UUID aggregate) throws IOException {
    logs.delete(aggregate);
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(LOG_WRITE_BYTES, logs.writtenBytes());
  }

  @Override
  public List<UUID> aggregates() throws IOException {
    return logs.aggregates();
  }
}
