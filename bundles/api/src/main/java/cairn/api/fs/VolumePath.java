package cairn.api.fs;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * How administrators and clients name a file: {@code /vol/VOLUME/NAME...}.
 *
 * @param names the way down from the volume's top; none for the top itself
 */
public record VolumePath(String volume, List<FileName> names) {
  public VolumePath {
    names = List.copyOf(names);
  }

  /**
   * Reads a path. Repeated slashes and {@code .} are dropped, and {@code ..} is refused.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  public static VolumePath parse(byte[] path) {
    // This character set keeps every byte, so names need not be UTF-8.
    String text = new String(path, StandardCharsets.ISO_8859_1);
    List<String> parts =
        Arrays.stream(text.split("/")).filter(n -> !n.isEmpty() && !n.equals(".")).toList();
    if (!text.startsWith("/")
        || parts.size() < 2
        || !parts.getFirst().equals("vol")
        || parts.contains("..")) {
      throw new IllegalArgumentException(
          "'%s' is not of the form /vol/VOLUME or /vol/VOLUME/PATH"
              .formatted(new String(path, StandardCharsets.UTF_8)));
    }
    List<FileName> all =
        parts.stream().map(n -> new FileName(n.getBytes(StandardCharsets.ISO_8859_1))).toList();
    return new VolumePath(all.get(1).toString(), all.subList(2, all.size()));
  }

  public static VolumePath parse(String path) {
    return parse(path.getBytes(StandardCharsets.UTF_8));
  }

  /** Reads a path, or a volume's bare name. */
  public static VolumePath parseNameOrPath(String text) {
    return text.startsWith("/") ? parse(text) : new VolumePath(text, List.of());
  }

  /** The part after the volume's name: empty, or beginning with a slash. */
  public String withinVolume() {
    return names.stream().map(name -> "/" + name).collect(Collectors.joining());
  }

  @Override
  public String toString() {
    return "/vol/" + volume + withinVolume();
  }
}
