package cairn.fs.aggregate;

import cairn.api.coherence.AccessArbiter;
import cairn.api.coherence.Change;
import cairn.api.coherence.ChangeObserver;
import cairn.api.coherence.VolumeListener;
import cairn.fs.cache.CacheMiss;
import cairn.fs.operation.Context;
import cairn.fs.operation.Notices;
import cairn.fs.operation.Role;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The services that keep locks and watches, if they are there. Any thread may call it. */
public class Listeners {
  private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);

  private volatile @Nullable AccessArbiter arbiter;
  private volatile @Nullable ChangeObserver observer;

  public void setArbiter(@Nullable AccessArbiter value) {
    arbiter = value;
  }

  public void setObserver(@Nullable ChangeObserver value) {
    observer = value;
  }

  /** The arbiter, if it has anything to say about a volume. */
  @Nullable AccessArbiter arbiter(long volumeId) {
    AccessArbiter present = arbiter;
    return present != null && present.concerns(volumeId) ? present : null;
  }

  /** What to run if a finished transaction takes effect; null for nothing. */
  @Nullable Runnable prepare(long volumeId, Context context) {
    ChangeObserver present = observer;
    if (present == null || !present.concerns(volumeId) || context.role() == Role.MIRROR) {
      return null;
    }
    try {
      var notices = new Notices(context);
      List<Change> changes = notices.changes();
      Runnable post = changes.isEmpty() ? null : present.prepare(volumeId, changes, notices);
      return post == null ? null : () -> safely(post);
    } catch (CacheMiss miss) {
      throw miss;
    } catch (RuntimeException cause) {
      LOG.warn("The watches of a volume could not be told what has changed", cause);
      return () -> safely(() -> present.replaced(volumeId));
    }
  }

  /** See {@link VolumeListener#replaced}. */
  public void replaced(long volumeId) {
    tell(listener -> listener.replaced(volumeId));
  }

  /** See {@link VolumeListener#destroyed}. */
  public void destroyed(long volumeId) {
    tell(listener -> listener.destroyed(volumeId));
  }

  private void tell(Consumer<VolumeListener> news) {
    Stream.<@Nullable VolumeListener>of(arbiter, observer)
        .filter(Objects::nonNull)
        .forEach(listener -> safely(() -> news.accept(listener)));
  }

  /** What has taken effect must not be reported as failed. */
  private static void safely(Runnable call) {
    try {
      call.run();
    } catch (RuntimeException cause) {
      LOG.error("Locks or watches failed to take note of a change", cause);
    }
  }
}
