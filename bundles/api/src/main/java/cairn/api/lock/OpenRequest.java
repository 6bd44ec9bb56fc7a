package cairn.api.lock;

import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Asks to open a file that exists. Permissions have been checked already.
 *
 * @param streamOf the file that it is a named stream of, if it is one
 * @param access the {@link cairn.api.fs.AccessMask} that the open is to have
 * @param sharing what it lets other opens do: a sum of the {@code SHARE} bits
 */
public record OpenRequest(
    Handle file,
    @Nullable Handle streamOf,
    Holder holder,
    int access,
    int sharing,
    Set<Option> options,
    LeaseRequest lease) {
  public static final int SHARE_READ = 1;
  public static final int SHARE_WRITE = 2;
  public static final int SHARE_DELETE = 4;
  public static final int SHARE_ALL = 7;

  /**
   * Who has an open.
   *
   * @param protocol in lower case: {@code smb}, {@code nlm}
   * @param client the machine, such as its address; limits are counted by it
   */
  public record Holder(String protocol, String client, Credentials credentials) {}

  /** What else there is to say about an open. */
  public enum Option {
    /** The file is a directory. It gets no lease. */
    DIRECTORY,
    /** The file is about to be emptied. That is left to the caller. */
    OVERWRITE,
    /** Closing this open marks the file for deletion. */
    DELETE_ON_CLOSE,
    /**
     * Its ranges merge and split. They and its share mode bind the reads and writes only of opens
     * without this option. Otherwise they stack, are unlocked as they were locked, and bind all
     * reads and writes. A POSIX range is not empty, and leaves out the last of the 2^64 bytes.
     */
    POSIX
  }

  public OpenRequest {
    options = Set.copyOf(options);
  }

  /** An open that is in nobody's way: one to hang a watch or POSIX ranges on. */
  public static OpenRequest bystander(Handle file, Holder holder) {
    return new OpenRequest(
        file, null, holder, 0, SHARE_ALL, Set.of(Option.POSIX), LeaseRequest.NONE);
  }
}
