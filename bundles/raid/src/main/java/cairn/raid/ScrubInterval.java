package cairn.raid;

import cairn.api.node.Option;
import cairn.api.node.Options;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** The option that schedules scrubs. */
@Component
public final class ScrubInterval implements Option {
  private static final String NAME = "raid.scrub_interval";
  private static final String DEFAULT = "7d";
  private static final Pattern TIME = Pattern.compile("([1-9][0-9]{0,5})([smhdw])");

  /** The value in force; zero for never. */
  static Duration in(Options options) {
    return options.get(NAME).flatMap(ScrubInterval::parse).or(() -> parse(DEFAULT)).orElseThrow();
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String description() {
    return "The time from the end of an aggregate's scrub to its next, or off; applies at once";
  }

  @Override
  public String defaultValue() {
    return DEFAULT;
  }

  @Override
  public void check(String value) {
    if (parse(value).isEmpty()) {
      throw new IllegalArgumentException(NAME + " is a time such as 12h, 7d or 4w, or off");
    }
  }

  private static Optional<Duration> parse(String value) {
    Matcher time = TIME.matcher(value);
    if (!time.matches()) {
      return "off".equals(value) ? Optional.of(Duration.ZERO) : Optional.empty();
    }
    Duration unit =
        switch (time.group(2)) {
          case "s" -> Duration.ofSeconds(1);
          case "m" -> Duration.ofMinutes(1);
          case "h" -> Duration.ofHours(1);
          case "d" -> Duration.ofDays(1);
          default -> Duration.ofDays(7);
        };
    return Optional.of(unit.multipliedBy(Long.parseLong(time.group(1))));
  }
}
