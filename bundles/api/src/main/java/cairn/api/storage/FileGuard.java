package cairn.api.storage;

import cairn.api.fs.Handle;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps a file for the bundle that serves it as a device. While a volume has this file's key among
 * its {@link VolumeSettings}, only {@link cairn.api.fs.Caller#GUARDIAN} can change, rename or
 * remove the file. That holds whether or not the bundle runs.
 */
public final class FileGuard {
  /** Begins every such key. The value says why, in words that follow "the file is". */
  public static final String PREFIX = "fs.guard.";

  private static final Pattern KEY =
      Pattern.compile(Pattern.quote(PREFIX) + "([0-9]{1,18})\\.([0-9]{1,18})");

  private FileGuard() {}

  /** The files that a volume's settings name. A mirror or a roll-back may have removed some. */
  public static List<Handle> files(long volumeId, Map<String, String> settings) {
    return settings.keySet().stream()
        .map(KEY::matcher)
        .filter(Matcher::matches)
        .map(
            key ->
                new Handle(volumeId, 0, Long.parseLong(key.group(1)), Long.parseLong(key.group(2))))
        .toList();
  }

  /** The key that guards a file. */
  public static String key(Handle file) {
    return PREFIX + file.inode() + "." + file.generation();
  }
}
