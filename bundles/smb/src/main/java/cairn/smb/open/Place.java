package cairn.smb.open;

import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.name.SharePath;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The way from the top of a share to a file.
 *
 * @param steps each name as its directory spells it; none for the top itself
 * @param stream the last step, within the file's streams; null for the file itself
 */
public record Place(List<Reply.Step> steps, Reply.@Nullable Step stream) {
  /** A step's objects on the heap, without the bytes of its name. */
  private static final int STEP_BYTES = 112;

  public Place {
    steps = List.copyOf(steps);
  }

  /** The entry that a rename or a deletion is about; null for the top of the share. */
  public Reply.@Nullable Step entry() {
    return stream != null || steps.isEmpty() ? stream : steps.getLast();
  }

  public Place withStream(Reply.Step step) {
    return new Place(steps, step);
  }

  /** The same, with another {@link #entry}. */
  public Place withEntry(Reply.Step entry) {
    if (stream != null) {
      return withStream(entry);
    }
    List<Reply.Step> changed = new ArrayList<>(steps);
    changed.set(steps.size() - 1, entry);
    return new Place(changed, null);
  }

  /** About how much memory it takes. */
  long heapBytes() {
    return steps.stream().mapToLong(step -> STEP_BYTES + step.name().lengthBytes()).sum();
  }

  public boolean isBelow(Handle directory) {
    return steps.stream().anyMatch(step -> step.directory().equals(directory));
  }

  /** As a client writes it, with no backslash in front. */
  public String toWire() {
    String path = SharePath.toWire(steps.stream().map(Reply.Step::name).toList());
    return stream == null ? path : path + ":" + stream.name();
  }
}
