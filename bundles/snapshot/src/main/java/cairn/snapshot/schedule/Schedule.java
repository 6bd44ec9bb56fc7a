package cairn.snapshot.schedule;

import cairn.api.snapshot.RetentionPolicy.Period;
import cairn.api.snapshot.SnapshotStore;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How many snapshots of each period a volume keeps. A period that keeps none has no slots.
 *
 * @param hours those of the day that have an hourly slot; empty for all
 */
public record Schedule(int weekly, int nightly, int hourly, List<Integer> hours) {
  public static final Schedule DEFAULT = new Schedule(2, 2, 6, List.of());

  private static final int HOURS_PER_WEEK = 7 * 24;

  /** Half of what a volume can have, which leaves room for manual and held snapshots. */
  private static final int MAX_KEPT = SnapshotStore.MAX_PER_VOLUME / 2;

  private static final Pattern FORM =
      Pattern.compile("(\\d{1,9}) (\\d{1,9}) (\\d{1,9})(?:@(\\d{1,2}(?:,\\d{1,2}){0,23}))?");

  /**
   * Reads {@code WEEKS DAYS HOURS[@LIST]}.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  public static Schedule parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a schedule such as 2 2 6 or 2 2 6@8,12,16,20");
    }
    String list = parts.group(4);
    List<Integer> hours =
        list == null
            ? List.of()
            : Arrays.stream(list.split(",")).map(Integer::valueOf).distinct().sorted().toList();
    var schedule =
        new Schedule(
            Integer.parseInt(parts.group(1)),
            Integer.parseInt(parts.group(2)),
            Integer.parseInt(parts.group(3)),
            hours);
    if (hours.stream().anyMatch(hour -> hour > 23)) {
      throw new IllegalArgumentException("the hours of a day are 0 to 23");
    }
    if ((long) schedule.weekly + schedule.nightly + schedule.hourly > MAX_KEPT) {
      throw new IllegalArgumentException("a schedule keeps at most " + MAX_KEPT + " snapshots");
    }
    return schedule;
  }

  public int keep(Period period) {
    return switch (period) {
      case WEEKLY -> weekly;
      case NIGHTLY -> nightly;
      case HOURLY -> hourly;
    };
  }

  /**
   * The rarest period that has a slot after one full hour and no later than another, less the slots
   * that have been served.
   */
  Optional<Period> due(
      LocalDateTime after, LocalDateTime until, BiPredicate<Period, LocalDateTime> served) {
    return Stream.iterate(until, after::isBefore, hour -> hour.minusHours(1))
        .limit(HOURS_PER_WEEK)
        .flatMap(hour -> at(hour).filter(period -> !served.test(period, hour)).stream())
        .min(Comparator.naturalOrder());
  }

  /** The first slot after a full hour. */
  Optional<LocalDateTime> next(LocalDateTime after) {
    return IntStream.rangeClosed(1, HOURS_PER_WEEK)
        .mapToObj(after::plusHours)
        .filter(hour -> at(hour).isPresent())
        .findFirst();
  }

  private Optional<Period> at(LocalDateTime hour) {
    if (hour.getHour() == 0 && hour.getDayOfWeek() == DayOfWeek.SUNDAY && weekly > 0) {
      return Optional.of(Period.WEEKLY);
    }
    if (hour.getHour() == 0 && nightly > 0) {
      return Optional.of(Period.NIGHTLY);
    }
    boolean listed = hours.isEmpty() || hours.contains(hour.getHour());
    return listed && hourly > 0 ? Optional.of(Period.HOURLY) : Optional.empty();
  }

  @Override
  public String toString() {
    String list = hours.stream().map(String::valueOf).collect(Collectors.joining(","));
    return weekly + " " + nightly + " " + hourly + (list.isEmpty() ? "" : "@" + list);
  }
}
