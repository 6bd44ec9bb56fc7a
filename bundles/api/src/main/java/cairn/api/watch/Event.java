package cairn.api.watch;

import cairn.api.fs.FileName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One change.
 *
 * @param path from the watched directory down to the file; never empty
 * @param stream the named stream, if the action is about one
 */
public record Event(Action action, List<FileName> path, @Nullable FileName stream) {
  /** What happened. A move to another directory is a removal and an addition. */
  public enum Action {
    ADDED,
    REMOVED,
    MODIFIED,
    RENAMED_FROM,
    /** Comes right after its {@link #RENAMED_FROM}. */
    RENAMED_TO,
    STREAM_ADDED,
    STREAM_REMOVED,
    STREAM_MODIFIED
  }
}
