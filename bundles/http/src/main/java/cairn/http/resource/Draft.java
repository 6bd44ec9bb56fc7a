package cairn.http.resource;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A name under which a file or a tree is put together, beside the one that it is to get. Closing it
 * removes whatever is still there. What a crash leaves goes when its directory is next listed.
 */
public final class Draft implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Draft.class);
  private static final String PREFIX = ".cairn-upload-";
  private static final Pattern NAME = Pattern.compile(Pattern.quote(PREFIX) + "[-0-9a-f]{36}");
  private static final Duration ABANDONED_AFTER = Duration.ofMinutes(10);
  private static final Set<FileName> IN_USE = ConcurrentHashMap.newKeySet();

  private final FileClient files;
  private final Handle directory;
  private final FileName name = FileName.of(PREFIX + UUID.randomUUID());

  public Draft(FileClient files, Handle directory) {
    this.files = files;
    this.directory = directory;
    IN_USE.add(name);
  }

  public static boolean isDraft(FileName name) {
    return NAME.matcher(name.toString()).matches();
  }

  /** Whether a listing shows an entry. An abandoned draft is removed, if the user may do that. */
  public static boolean isShown(FileClient files, Resource directory, Reply.Entry entry) {
    if (!isDraft(entry.name())) {
      return entry.type() == FileType.REGULAR || entry.type() == FileType.DIRECTORY;
    }
    if (entry.attributes() instanceof Attributes file
        && !directory.share().readOnly()
        && !IN_USE.contains(entry.name())
        && file.changed().plus(ABANDONED_AFTER).isBefore(Instant.now())) {
      discard(files, directory.handle(), entry.name(), 0);
    }
    return false;
  }

  public FileName name() {
    return name;
  }

  @Override
  public void close() {
    discard(files, directory, name, 0);
    IN_USE.remove(name);
  }

  private static void discard(FileClient files, Handle directory, FileName name, int depth) {
    try {
      Attributes file = files.find(directory, name).orElse(null);
      if (file != null) {
        boolean tree = file.type() == FileType.DIRECTORY;
        if (tree && depth < Location.MAX_DEPTH) {
          files
              .list(file.handle(), false)
              .forEach(entry -> discard(files, file.handle(), entry.name(), depth + 1));
        }
        files.ask(new FileRequest.Remove(directory, name, tree, file.handle()));
      }
    } catch (Refusal refusal) {
      LOG.debug("An unfinished upload stays: {}", refusal.getMessage());
    }
  }
}
