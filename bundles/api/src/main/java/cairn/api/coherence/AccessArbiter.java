package cairn.api.coherence;

import cairn.api.fs.Caller;
import cairn.api.fs.Handle;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A whiteboard service that holds requests to the opens, locks and leases of other callers. It is
 * asked after permissions have been checked and just before a request takes effect, with no other
 * change to the volume in between. Files in snapshots are not its concern.
 */
@ConsumerType
public interface AccessArbiter extends VolumeListener {
  /** What a request does with a file. */
  enum Kind {
    /** Reports its size and times. */
    STAT,
    READ,
    WRITE,
    /** Sets its size, or replaces all of it. The range is what is cut off, added or replaced. */
    RESIZE,
    /** Sets any other attribute. */
    SET_ATTRIBUTES,
    /** Takes a name from it, by a removal or a rename over it. */
    REMOVE,
    RENAME,
    /** Changes the paths of all that is beneath a directory. It comes with RENAME. */
    MOVE_TREE
  }

  /** One use. The range is empty unless it reads, writes or resizes. */
  record Use(Handle file, Kind kind, long offsetBytes, long lengthBytes) {}

  /**
   * Decides on a request.
   *
   * @return null to let it go ahead, or what it must wait for before it is tried again
   * @throws cairn.api.fs.FileException to refuse it
   */
  @Nullable CompletableFuture<?> check(Caller caller, List<Use> uses);
}
