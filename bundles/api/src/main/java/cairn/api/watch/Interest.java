package cairn.api.watch;

import cairn.api.fs.Credentials;
import java.util.Set;

/**
 * What a watch is to report.
 *
 * @param subtree whether of all that is beneath its directory, or only of the entries in it
 * @param user hears nothing from a subdirectory that this user may not list
 */
public record Interest(boolean subtree, Set<Filter> filters, Credentials user) {
  /** A kind of change. */
  public enum Filter {
    /** Anything but a directory gains or loses a name. */
    FILE_NAME,
    DIRECTORY_NAME,
    DOS_ATTRIBUTES,
    SIZE,
    MODIFIED_TIME,
    ACCESSED_TIME,
    CREATED_TIME,
    /** The mode, owner, group or ACL. */
    SECURITY,
    STREAM_NAME,
    STREAM_SIZE,
    STREAM_WRITE
  }

  public Interest {
    filters = Set.copyOf(filters);
  }
}
