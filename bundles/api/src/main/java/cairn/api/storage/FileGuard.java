package cairn.api.storage;

import cairn.api.fs.Handle;
import java.util.Map;

/**
 * Keeps a file for the bundle that serves it as a device. While a volume has this file's key among
 * its {@link VolumeSettings}, only {@link cairn.api.fs.Caller#GUARDIAN} can change, rename or
 * remove the file. That holds whether or not the bundle runs.
 */
public final class FileGuard {
  /** Begins every such key. The value says why, in words that follow "the file is". */
  public static final String PREFIX = "fs.guard.";

  private FileGuard() {}

  /** How many files a volume with these settings has guarded. */
  public static long count(Map<String, String> settings) {
    return settings.keySet().stream().filter(key -> key.startsWith(PREFIX)).count();
  }

  /** The key that guards a file. */
  public static String key(Handle file) {
    return PREFIX + file.inode() + "." + file.generation();
  }
}
