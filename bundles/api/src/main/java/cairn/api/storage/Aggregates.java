package cairn.api.storage;

import cairn.api.raid.RaidLevel;
import cairn.api.raid.ScrubResult;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The aggregates of this node. A change is durable on return, and a refusal is a {@link
 * StorageException}.
 */
@ProviderType
public interface Aggregates {
  /** All of them, by name. Never waits for a disk. */
  List<AggregateInfo> list();

  /** Makes one from spare disks; {@code force} takes disks that hold foreign data. */
  void create(String name, RaidLevel level, List<String> disks, boolean force);

  /** Adds spare disks while it serves. */
  void add(String name, List<String> disks, boolean force);

  /** Turns its disks into spares. It must hold no volume, or have failed. */
  void destroy(String name);

  /**
   * Tries again to start one that does not serve.
   *
   * @param discardLog whether to give up what a lost or damaged log held, and start from the last
   *     consistency point
   */
  void online(String name, boolean discardLog);

  /** Starts a scrub, or joins the one that is running. */
  CompletableFuture<ScrubResult> scrub(String name);

  /** Takes a consistency point on each. */
  void sync();

  /** Takes a consistency point on one, and waits for no other. */
  void sync(String name);
}
