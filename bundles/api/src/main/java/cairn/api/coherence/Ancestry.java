package cairn.api.coherence;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The way up from a file, as it is just before a request. It is valid only during the call that it
 * is given to. A method may throw to have the request start again with more blocks in memory, so
 * its caller must catch nothing, and must not be left half changed.
 */
@ProviderType
public interface Ancestry {
  /** An entry of a directory. */
  record Link(long directory, long cookie) {}

  /** A file's names, the primary one first; none for the volume's top. */
  List<Link> links(long inode);

  FileName name(Link link);

  /** Tells a file from an earlier one with the same inode number. */
  long generation(long inode);

  /** Whether a user is allowed both to list a directory and to enter it. */
  boolean mayList(Credentials user, long directory);
}
