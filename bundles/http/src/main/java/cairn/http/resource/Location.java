package cairn.http.resource;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_URI_TOO_LONG;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.FileName;
import cairn.api.fs.VolumePath;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The path of a URL, as the bytes of its names. */
public record Location(List<FileName> names) {
  /** It bounds the work of a lookup, and the stack of a walk through a tree. */
  public static final int MAX_DEPTH = 256;

  private static final String UNRESERVED = "-._~";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  public Location {
    names = List.copyOf(names);
    if (names.size() > MAX_DEPTH) {
      throw new Refusal(SC_REQUEST_URI_TOO_LONG, "a path has at most " + MAX_DEPTH + " names");
    }
  }

  public static Location of(VolumePath path) {
    return new Location(
        Stream.concat(
                Stream.of(FileName.of("vol"), FileName.of(path.volume())), path.names().stream())
            .toList());
  }

  /** Decodes a path as it was sent. Repeated slashes count as one. */
  public static Location parse(String path) {
    if (!path.startsWith("/")) {
      throw new Refusal(SC_BAD_REQUEST, "a path begins with a slash");
    }
    return new Location(
        Arrays.stream(path.split("/"))
            .filter(part -> !part.isEmpty())
            .map(Location::decode)
            .toList());
  }

  public Location child(FileName name) {
    return new Location(Stream.concat(names.stream(), Stream.of(name)).toList());
  }

  public FileName name() {
    return names.getLast();
  }

  /** Whether it is another, or beneath that. */
  public boolean isWithin(Location other) {
    return names.size() >= other.names.size()
        && names.subList(0, other.names.size()).equals(other.names);
  }

  /** The encoded path. None of its characters means anything in HTML, XML, JSON or a header. */
  public String href(boolean directory) {
    var href = new StringBuilder();
    for (FileName name : names) {
      href.append('/');
      for (byte each : name.bytes()) {
        if (each > 0 && (Character.isLetterOrDigit(each) || UNRESERVED.indexOf(each) >= 0)) {
          href.append((char) each);
        } else {
          href.append('%').append(HEX.toHexDigits(each));
        }
      }
    }
    return directory || names.isEmpty() ? href + "/" : href.toString();
  }

  @Override
  public String toString() {
    return names.stream().map(FileName::toString).collect(Collectors.joining("/", "/", ""));
  }

  private static FileName decode(String part) {
    byte[] sent = part.getBytes(UTF_8);
    var name = new ByteArrayOutputStream();
    for (int at = 0; at < sent.length; at++) {
      int next = sent[at];
      if (next == '%') {
        if (at + 2 >= sent.length
            || !HexFormat.isHexDigit(sent[at + 1])
            || !HexFormat.isHexDigit(sent[at + 2])) {
          throw new Refusal(SC_BAD_REQUEST, "two hexadecimal digits must follow a % in a path");
        }
        next = HexFormat.fromHexDigit(sent[at + 1]) << 4 | HexFormat.fromHexDigit(sent[at + 2]);
        at += 2;
      }
      if (next == '/' || next == 0) {
        throw new Refusal(SC_BAD_REQUEST, "a name cannot hold a slash or a NUL");
      }
      name.write(next);
    }
    String text = name.toString(ISO_8859_1);
    if (text.equals(".") || text.equals("..")) {
      throw new Refusal(SC_BAD_REQUEST, "a path cannot hold . or ..");
    }
    return new FileName(name.toByteArray());
  }
}
