package cairn.api.watch;

import cairn.api.lock.OpenId;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Watches. Each hangs on an open of a directory, and ends with it. A bundle that wants to hear of
 * changes makes a {@linkplain cairn.api.lock.OpenRequest#bystander bystander's open}, and asks
 * again after each report.
 */
@ProviderType
public interface WatchService {
  /** The most that a watch keeps between two requests. */
  int MAX_BUFFER_BYTES = 1 << 20;

  /**
   * Asks for the next report. The first request on an open starts its watch and fixes its interest
   * and buffer; from then on no change is missed between requests. Several requests are answered in
   * turn. The future never fails, completes on no thread that holds a volume's lock, and can be
   * cancelled until its report has been decided. The right to list the directory has been checked
   * already.
   *
   * @param bufferBytes how much to keep before giving up with a rescan. An event counts as 12
   *     bytes, and two for each character of its path.
   */
  CompletableFuture<Report> next(OpenId directory, Interest interest, int bufferBytes);
}
