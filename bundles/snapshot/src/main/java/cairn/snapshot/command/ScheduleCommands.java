package cairn.snapshot.command;

import cairn.api.node.Scheduler;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.RetentionPolicy.Period;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import cairn.snapshot.schedule.Schedule;
import cairn.snapshot.schedule.ScheduledNames;
import cairn.snapshot.schedule.Schedules;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap sched}. */
@Component
public final class ScheduleCommands implements CommandSet {
  private static final Parameter<String> WEEKS =
      Parameter.text("WEEKS", "How many weekly snapshots to keep, taken at 0:00 on Sundays")
          .optional();
  private static final Parameter<String> DAYS =
      Parameter.text("DAYS", "How many nightly ones to keep, taken at 0:00").optional();
  private static final Parameter<String> HOURS =
      Parameter.text(
              "HOURS[@LIST]", "How many hourly ones to keep, taken every hour or at those listed")
          .optional();

  private static final Parameter<Boolean> FORCE =
      Parameter.toggle("-f", "Lower a count even though snapshots will then expire");

  private record Row(
      String volume,
      String schedule,
      int weekly,
      int nightly,
      int hourly,
      List<Integer> hours,
      @Nullable Instant next) {}

  private final Schedules schedules;
  private final Lookup lookup;
  private final Parameter<String> volume;

  @Activate
  public ScheduleCommands(
      @Reference Volumes volumes,
      @Reference SnapshotStore store,
      @Reference VolumeSettings settings,
      @Reference Scheduler clock) {
    schedules = new Schedules(settings, clock::now, ZoneId.systemDefault());
    lookup = new Lookup(volumes, store);
    volume = lookup.volumeParameter("A volume; the default is to show all").optional();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap sched", "Show or set when snapshots are taken, and how many are kept")
            .example("snap sched vol0 4 7 6@8,12,16,20")
            .takes(volume, WEEKS, DAYS, HOURS, FORCE)
            .changes()
            .lists(Row.class, this::showOrSet));
  }

  private List<Row> showOrSet(Invocation call) throws CommandException {
    if (!call.has(volume)) {
      return lookup.volumes().list().stream().map(this::row).toList();
    }
    VolumeInfo info = lookup.volume(call.get(volume));
    if (call.has(WEEKS)) {
      if (!call.has(HOURS)) {
        throw new CommandException(
            "give all of WEEKS, DAYS and HOURS, such as " + Schedule.DEFAULT);
      }
      String text = String.join(" ", call.get(WEEKS), call.get(DAYS), call.get(HOURS));
      Schedule schedule = Schedule.parse(text);
      if (!call.has(FORCE)) {
        requireHarmless(info.root().volumeId(), schedule);
      }
      schedules.set(info.root().volumeId(), schedule);
    }
    return List.of(row(info));
  }

  private void requireHarmless(long volumeId, Schedule schedule) throws CommandException {
    for (Period period : Period.values()) {
      int keep = schedule.keep(period);
      long present =
          lookup.store().list(volumeId).stream()
              .filter(
                  snapshot -> ScheduledNames.periodOf(snapshot.name()).equals(Optional.of(period)))
              .count();
      if (keep > 0 && keep < schedules.of(volumeId).keep(period) && keep < present) {
        throw new CommandException(
            "this keeps %d of the %d %s snapshots; add -f to let the others expire"
                .formatted(keep, present, period.name().toLowerCase(Locale.ROOT)));
      }
    }
  }

  private Row row(VolumeInfo info) {
    Schedule schedule = schedules.of(info.root().volumeId());
    return new Row(
        info.name(),
        schedule.toString(),
        schedule.weekly(),
        schedule.nightly(),
        schedule.hourly(),
        schedule.hours(),
        schedules.nextSlot(schedule).orElse(null));
  }
}
