package cairn.fs.service;

import cairn.api.storage.StorageException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The names of aggregates and volumes. A command claims the names that it works on, rather than a
 * lock on everything, so a stalled aggregate holds up no other.
 */
final class Names {
  private static final Pattern LEGAL = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}");

  /** Ends when it is closed. */
  interface Claim extends AutoCloseable {
    @Override
    void close();
  }

  private final Set<String> claimed = ConcurrentHashMap.newKeySet();

  static void check(String name) {
    if (!LEGAL.matcher(name).matches()) {
      throw new StorageException(
          "a name has 1 to 64 letters, digits, '_', '.' and '-', and starts with neither of the"
              + " last two");
    }
  }

  /** Tells apart two things of one name, as disks from another filer can bring. */
  static String qualified(String name, long id) {
    return "%s@%06x".formatted(name, id & 0xffffff);
  }

  /** Whether a listed name is this one, perhaps qualified. */
  static boolean isSpelling(String listed, String name) {
    return listed.equals(name) || listed.startsWith(name + "@");
  }

  /** The refusal for a name that none of those listed has. */
  static StorageException missing(String kind, String name, Stream<String> listed, String hint) {
    List<String> meant = listed.filter(other -> isSpelling(other, name)).toList();
    return new StorageException(
        meant.isEmpty()
            ? "there is no " + kind + " named " + name + hint
            : "more than one "
                + kind
                + " is named "
                + name
                + "; say "
                + String.join(" or ", meant));
  }

  Claim aggregate(String name) {
    return claim("aggregate " + name);
  }

  Claim volume(String name) {
    return claim("volume " + name);
  }

  private Claim claim(String object) {
    if (!claimed.add(object)) {
      throw new StorageException("another command is changing " + object + "; try again");
    }
    return () -> claimed.remove(object);
  }
}
