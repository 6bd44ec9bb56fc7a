package cairn.api.coherence;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/** A whiteboard service that hears of every change to the volumes that concern it. */
@ConsumerType
public interface ChangeObserver extends VolumeListener {
  /**
   * Works out what a request would post. The request may yet be refused, or run again. Calls for
   * one volume never overlap. If this fails, the request goes ahead and {@link #replaced} is
   * called.
   *
   * @return null for nothing; otherwise it is run if the request takes effect, before any other
   *     does
   */
  @Nullable Runnable prepare(long volumeId, List<Change> changes, Ancestry before);
}
