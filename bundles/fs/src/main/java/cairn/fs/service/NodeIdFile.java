package cairn.fs.service;

import cairn.api.storage.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Remembers in the home which copies of settings are this node's, and the version that it last
 * stored. If the file is lost, the next boot adopts the newest copy.
 *
 * @param path null if there is no home, and so nothing is remembered
 */
record NodeIdFile(@Nullable Path path) {
  private static final Pattern LINE = Pattern.compile("([0-9a-f]{1,16}) ([0-9]{1,18})");

  record Entry(String node, long version) {}

  Optional<Entry> read() {
    try {
      Matcher line =
          LINE.matcher(path != null && Files.exists(path) ? Files.readString(path).strip() : "");
      return line.matches()
          ? Optional.of(new Entry(line.group(1), Long.parseLong(line.group(2))))
          : Optional.empty();
    } catch (IOException cause) {
      throw new StorageException(path + " cannot be read: " + cause.getMessage(), cause);
    }
  }

  void write(String node, long version) {
    if (path == null) {
      return;
    }
    Path draft = path.resolveSibling(path.getFileName() + ".new");
    try {
      Files.deleteIfExists(draft);
      Files.writeString(
          draft,
          node + " " + version + "\n",
          StandardOpenOption.CREATE_NEW,
          StandardOpenOption.DSYNC);
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException cause) {
      throw new StorageException(path + " cannot be written: " + cause.getMessage(), cause);
    }
  }
}
