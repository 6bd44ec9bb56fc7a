package cairn.nfs.export;

import cairn.api.fs.FileName;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A path of the form {@code /vol/VOLUME/DIRECTORY...}. */
public record ExportPath(String volume, List<FileName> directories) {
  /** The longest path that MOUNT can carry. */
  public static final int MAX_BYTES = 1024;

  /**
   * Reads a path. Repeated slashes and {@code .} are dropped, and {@code ..} is refused.
   *
   * @throws IllegalArgumentException if it has another form
   */
  public static ExportPath parse(byte[] path) {
    if (path.length > MAX_BYTES) {
      throw new IllegalArgumentException("an exported path has at most " + MAX_BYTES + " bytes");
    }
    // This character set keeps every byte, so names need not be UTF-8.
    String text = new String(path, StandardCharsets.ISO_8859_1);
    List<String> names =
        Arrays.stream(text.split("/")).filter(n -> !n.isEmpty() && !n.equals(".")).toList();
    if (!text.startsWith("/")
        || names.size() < 2
        || !names.getFirst().equals("vol")
        || names.contains("..")) {
      throw new IllegalArgumentException(
          "'"
              + new String(path, StandardCharsets.UTF_8)
              + "' is not of the form /vol/VOLUME or"
              + " /vol/VOLUME/DIRECTORY");
    }
    List<FileName> all =
        names.stream().map(n -> new FileName(n.getBytes(StandardCharsets.ISO_8859_1))).toList();
    return new ExportPath(all.get(1).toString(), all.subList(2, all.size()));
  }

  public static ExportPath parse(String path) {
    return parse(path.getBytes(StandardCharsets.UTF_8));
  }

  /** The part after the volume's name: empty, or beginning with a slash. */
  String withinVolume() {
    return directories.stream().map(name -> "/" + name).collect(Collectors.joining());
  }

  @Override
  public String toString() {
    return "/vol/" + volume + withinVolume();
  }
}
