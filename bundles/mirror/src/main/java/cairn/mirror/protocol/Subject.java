package cairn.mirror.protocol;

import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * The relationship that a request is about.
 *
 * @param id twelve hexadecimal digits, which the destination chose
 * @param alertSeconds the lag from which both sides warn
 */
public record Subject(String id, Address source, Place destination, long alertSeconds) {
  private static final Pattern ID = Pattern.compile("[0-9a-f]{12}");

  public Subject {
    Objects.requireNonNull(source);
    Objects.requireNonNull(destination);
    if (!ID.matcher(id).matches() || alertSeconds <= 0) {
      throw new IllegalArgumentException("not a relationship");
    }
  }

  public static String newId() {
    String uuid = UUID.randomUUID().toString();
    return uuid.substring(uuid.lastIndexOf('-') + 1);
  }
}
