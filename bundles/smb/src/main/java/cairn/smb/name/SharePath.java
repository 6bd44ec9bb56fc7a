package cairn.smb.name;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileName;
import cairn.smb.wire.NtStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A path below the top of a share: MS-FSCC 2.1.5.
 *
 * @param names none for the top itself
 * @param stream null for the file itself
 * @param dataOnly whether it names a stream, be it the unnamed one, and so cannot be a directory
 * @param version the time of the snapshot that it asks for; null for the live file
 */
public record SharePath(
    List<FileName> names, @Nullable FileName stream, boolean dataOnly, @Nullable Instant version) {
  /** The most names in a path. */
  public static final int MAX_DEPTH = 1024;

  private static final String DATA = "$DATA";

  /** Both mean a directory itself. */
  private static final List<String> INDEXES =
      List.of("::$INDEX_ALLOCATION", ":$I30:$INDEX_ALLOCATION");

  public SharePath {
    names = List.copyOf(names);
  }

  /**
   * Reads a path whose names are parted by backslashes. One more at the end is ignored, and {@code
   * ..} takes back the name before it.
   *
   * @throws SmbException if it is malformed, or tries to go above the top
   */
  public static SharePath parse(String text) {
    String path = text.endsWith("\\") ? text.substring(0, text.length() - 1) : text;
    int colon = path.indexOf(':');
    String file = colon < 0 ? path : path.substring(0, colon);
    String suffix = path.substring(file.length());
    List<FileName> names = new ArrayList<>();
    Instant version = null;
    for (String component : file.isEmpty() ? new String[0] : file.split("\\\\", -1)) {
      if (component.equals("..")) {
        require(!names.isEmpty(), NtStatus.OBJECT_PATH_SYNTAX_BAD);
        names.removeLast();
        continue;
      }
      require(names.size() < MAX_DEPTH, NtStatus.NAME_TOO_LONG);
      Instant time = version == null ? VersionToken.parse(component) : null;
      if (time == null) {
        names.add(WindowsNames.fromWire(component));
      } else {
        version = time;
      }
    }
    boolean dataOnly = !suffix.isEmpty() && INDEXES.stream().noneMatch(suffix::equalsIgnoreCase);
    return new SharePath(names, dataOnly ? stream(suffix) : null, dataOnly, version);
  }

  /** The same path in the snapshot of a certain time. */
  public SharePath at(Instant time) {
    return new SharePath(names, stream, dataOnly, time);
  }

  /** Names as a client writes them, with no backslash in front. */
  public static String toWire(List<FileName> names) {
    return names.stream().map(WindowsNames::toWire).collect(Collectors.joining("\\"));
  }

  /** Reads {@code :NAME} or {@code :NAME:$DATA}. Null is the unnamed stream. */
  private static @Nullable FileName stream(String suffix) {
    String[] parts = suffix.split(":", -1);
    String name = parts[1];
    require(
        parts.length == 2 ? !name.isEmpty() : parts.length == 3 && parts[2].equalsIgnoreCase(DATA),
        NtStatus.OBJECT_NAME_INVALID);
    FileName stream = FileName.of(name);
    require(
        name.codePoints().noneMatch(c -> c == 0 || c == '/' || c == '\\' || Utf16.isSurrogate(c))
            && !WindowsNames.isDots(stream)
            && !stream.equals(FileName.SNAPSHOTS),
        NtStatus.OBJECT_NAME_INVALID);
    return name.isEmpty() ? null : stream;
  }
}
