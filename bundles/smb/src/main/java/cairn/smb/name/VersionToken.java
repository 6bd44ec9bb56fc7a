package cairn.smb.name;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a client names a previous version, such as {@code @GMT-2026.03.01-08.00.00}. */
public final class VersionToken {
  private static final String PREFIX = "@GMT-";
  private static final DateTimeFormatter FORMAT =
      DateTimeFormatter.ofPattern("'" + PREFIX + "'uuuu.MM.dd-HH.mm.ss", Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT)
          .withZone(ZoneOffset.UTC);

  private VersionToken() {}

  public static String of(Instant time) {
    return FORMAT.format(time);
  }

  /** The time that a component of a path stands for; null if it is an ordinary name. */
  static @Nullable Instant parse(String component) {
    try {
      return component.startsWith(PREFIX) ? FORMAT.parse(component, Instant::from) : null;
    } catch (DateTimeParseException _) {
      return null;
    }
  }
}
