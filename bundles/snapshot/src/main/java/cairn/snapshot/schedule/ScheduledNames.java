package cairn.snapshot.schedule;

import cairn.api.snapshot.RetentionPolicy.Period;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names such as {@code hourly.2030-01-31_1400}. They never rotate, so a path stays valid. */
public final class ScheduledNames {
  private static final Pattern FORM =
      Pattern.compile("(weekly|nightly|hourly)\\.\\d{4}-\\d\\d-\\d\\d_\\d\\d00");
  private static final DateTimeFormatter HOUR =
      DateTimeFormatter.ofPattern("uuuu-MM-dd_HH'00'", Locale.ROOT);

  private ScheduledNames() {}

  /** Empty for the name of a manual snapshot. */
  public static Optional<Period> periodOf(String name) {
    Matcher parts = FORM.matcher(name);
    return parts.matches()
        ? Optional.of(Period.valueOf(parts.group(1).toUpperCase(Locale.ROOT)))
        : Optional.empty();
  }

  static String of(Period period, LocalDateTime hour) {
    return period.name().toLowerCase(Locale.ROOT) + "." + HOUR.format(hour);
  }
}
