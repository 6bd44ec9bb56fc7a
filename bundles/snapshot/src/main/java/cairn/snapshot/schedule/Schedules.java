package cairn.snapshot.schedule;

import cairn.api.storage.VolumeSettings;
import java.time.Instant;
import java.time.InstantSource;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The schedules in the volumes' settings, and the clock that they go by.
 *
 * <pre>
 * snapshot.schedule     WEEKS DAYS HOURS[@LIST]; absent for the default
 * snapshot.done-until   the last full hour, in local time, that has been dealt with
 * </pre>
 */
public record Schedules(VolumeSettings settings, InstantSource clock, ZoneId zone) {
  private static final String SCHEDULE = "snapshot.schedule";
  private static final String DONE_UNTIL = "snapshot.done-until";

  public Schedule of(long volumeId) {
    String text = settings.get(volumeId).get(SCHEDULE);
    return text == null ? Schedule.DEFAULT : Schedule.parse(text);
  }

  /** It holds from its next slot on. */
  public void set(long volumeId, Schedule schedule) {
    put(volumeId, Map.of(SCHEDULE, schedule.toString(), DONE_UNTIL, thisHour().toString()));
  }

  public Optional<Instant> nextSlot(Schedule schedule) {
    return schedule.next(thisHour()).map(hour -> hour.atZone(zone).toInstant());
  }

  LocalDateTime thisHour() {
    return LocalDateTime.ofInstant(clock.instant(), zone).truncatedTo(ChronoUnit.HOURS);
  }

  /** Empty for a new volume. */
  Optional<LocalDateTime> doneUntil(long volumeId) {
    return Optional.ofNullable(settings.get(volumeId).get(DONE_UNTIL)).map(LocalDateTime::parse);
  }

  void setDoneUntil(long volumeId, LocalDateTime hour) {
    put(volumeId, Map.of(DONE_UNTIL, hour.toString()));
  }

  private void put(long volumeId, Map<String, String> values) {
    settings.update(
        volumeId,
        old -> {
          Map<String, String> changed = new HashMap<>(old);
          changed.putAll(values);
          return changed;
        });
  }
}
