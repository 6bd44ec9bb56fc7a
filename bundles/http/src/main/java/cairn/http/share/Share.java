package cairn.http.share;

import cairn.api.fs.Handle;

/**
 * A served directory.
 *
 * @param guest whether a client that does not log in may use it, as nobody
 * @param withinVolume its path when it was shared: empty, or beginning with a slash
 */
public record Share(Handle top, boolean readOnly, boolean guest, String withinVolume) {
  /** The inode of its top follows. The value is its generation, two flags, and its path. */
  static final String PREFIX = "http.share.";

  /** Reads one from its volume's settings. */
  static Share parse(long volumeId, String key, String value) {
    String[] fields = value.split(" ", 4);
    var top =
        new Handle(
            volumeId, 0, Long.parseLong(key.substring(PREFIX.length())), Long.parseLong(fields[0]));
    return new Share(top, fields[1].equals("ro"), fields[2].equals("guest"), fields[3]);
  }

  static String key(Handle top) {
    return PREFIX + top.inode();
  }

  String value() {
    return "%d %s %s %s"
        .formatted(
            top.generation(), readOnly ? "ro" : "rw", guest ? "guest" : "login", withinVolume);
  }
}
