package cairn.raid;

import cairn.api.disk.Disk;
import cairn.api.disk.Disks;
import cairn.api.raid.ArrayStatus;
import cairn.api.raid.ArrayStatus.Health;
import cairn.api.raid.ArrayStatus.Member;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.raid.array.OpenArray;
import cairn.raid.format.Superblock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The {@code disk} commands. */
public final class DiskCommands implements CommandSet {
  private static final Duration PROGRESS_INTERVAL = Duration.ofMillis(250);

  /** A line of {@code disk list}. A disk that is missing has no path. */
  public record Row(
      String name,
      String state,
      @Nullable String aggregate,
      @Nullable Integer group,
      @Nullable String role,
      long sizeBytes,
      @Nullable String path) {}

  private final Disks disks;
  private final RaidManager raid;

  public DiskCommands(Disks disks, RaidManager raid) {
    this.disks = disks;
    this.raid = raid;
  }

  @Override
  public List<Command> commands() {
    var name = Parameter.text("NAME", "the new disk's name");
    var size = Parameter.size("SIZE", "its size");
    var path = Parameter.hostPath("PATH", "a file or block device on the filer's host");
    var force = Parameter.toggle("-f", "take it even if it holds foreign data, which is lost");
    var disk = Parameter.text("DISK", "the disk").completing(disks::names);
    var old = Parameter.text("OLD", "the disk to take out").completing(disks::names);
    var spare = Parameter.text("NEW", "a spare that is as large").completing(raid::spares);
    var wait = Parameter.toggle("-w", "wait until it is done");
    return List.of(
        Command.named("disk list", "Show the disks and what they are used for")
            .lists(Row.class, _ -> list()),
        Command.named("disk create", "Make a spare disk as a sparse file in the home")
            .example("disk create d7 16g")
            .takes(name, size)
            .changes()
            .does(call -> create(call.get(name), call.get(size))),
        Command.named("disk attach", "Use a file or block device as a disk")
            .example("disk attach /dev/sdb")
            .takes(path, force)
            .changes()
            .does(call -> attach(call.get(path), call.has(force))),
        Command.named("disk fail", "Stop using a disk, and rebuild it on a spare")
            .example("disk fail d2 -f")
            .takes(disk)
            .destroys(call -> warning(call.get(disk)))
            .does(call -> fail(call.get(disk))),
        Command.named("disk unfail", "Make a spare of a disk that has failed")
            .example("disk unfail d2")
            .takes(disk)
            .changes()
            .does(call -> unfail(call.get(disk))),
        Command.named("disk reuse", "Erase a disk that has diverged from its aggregate")
            .example("disk reuse d1 -f")
            .takes(disk)
            .destroys(call -> reuseWarning(call.get(disk)))
            .does(call -> reuse(call.get(disk))),
        Command.named("disk replace", "Move a disk's contents to a spare, keeping full protection")
            .example("disk replace d2 d6")
            .takes(old, spare, wait)
            .changes()
            .does(call -> replace(call, call.get(old), call.get(spare), call.has(wait))));
  }

  private List<Row> list() {
    List<Row> rows = new ArrayList<>();
    for (DiskUse use : raid.uses()) {
      Disk disk = use.disk();
      Superblock array = use.array();
      Optional<Member> member =
          use.state() == DiskUse.State.MEMBER ? memberOf(disk) : Optional.empty();
      rows.add(
          new Row(
              disk.name(),
              member.map(m -> lower(m.health())).orElse(idleState(use)),
              array == null ? null : array.name(),
              member.map(Member::group).orElse(null),
              member.map(m -> lower(m.role())).orElse(null),
              disk.sizeBytes(),
              disk.location()));
    }
    List<String> attached = disks.names();
    for (OpenArray array : raid.openArrays()) {
      for (Member m : array.status().members()) {
        if (!attached.contains(m.disk())) {
          String role = lower(m.role());
          rows.add(
              new Row(m.disk(), "missing", array.name(), m.group(), role, m.sizeBytes(), null));
        }
      }
    }
    return rows;
  }

  private String create(String name, long sizeBytes) throws IOException {
    disks.create(name, sizeBytes);
    raid.sparesChanged();
    return "Disk " + name + " is a spare.";
  }

  private String attach(Path path, boolean force) throws IOException {
    Disk disk = disks.attach(path, force);
    String use = useOf(disk.name());
    raid.sparesChanged();
    return "Disk " + disk.name() + " " + use + ".";
  }

  private String warning(String name) throws IOException {
    Superblock array = raid.checkCanFail(name).array();
    return array == null
        ? "this takes spare disk " + name + " out of service"
        : "this discards disk %s, and leaves aggregate %s less protected until it is rebuilt"
            .formatted(name, array.name());
  }

  private String fail(String name) throws IOException {
    raid.failDisk(name);
    return "Disk " + name + " is out of service; aggr status shows any rebuild.";
  }

  private String unfail(String name) throws IOException {
    raid.unfailDisk(name);
    return "Disk " + name + " " + useOf(name) + ".";
  }

  private String reuseWarning(String name) throws IOException {
    return "this erases disk " + name + ", which " + raid.checkCanReuse(name).explain();
  }

  private String reuse(String name) throws IOException {
    raid.reuseDisk(name);
    return "Disk " + name + " can be used again.";
  }

  private String useOf(String name) {
    return raid.uses().stream()
        .filter(found -> found.disk().name().equals(name))
        .map(DiskUse::explain)
        .findFirst()
        .orElse("is attached");
  }

  private String replace(Invocation call, String old, String spare, boolean wait)
      throws IOException {
    raid.replaceDisk(old, spare);
    while (wait) {
      Optional<OpenArray> array = raid.openArrays().stream().filter(a -> has(a, spare)).findFirst();
      if (array.isEmpty() || array.get().status().state() == ArrayStatus.State.FAILED) {
        throw new IOException("the rebuild on disk " + spare + " has stopped; see events");
      }
      if (array.get().describe().places().anyMatch(place -> isTrusted(place.holder(), spare))) {
        return "Disk " + spare + " has replaced " + old + ".";
      }
      array.get().status().work().stream()
          .findFirst()
          .map(DiskCommands::line)
          .ifPresent(call::progress);
      if (!call.pause(PROGRESS_INTERVAL)) {
        break;
      }
    }
    return "Disk " + spare + " is replacing " + old + "; aggr status shows the progress.";
  }

  private boolean has(OpenArray array, String name) {
    return disks.all().stream().anyMatch(disk -> disk.name().equals(name) && array.uses(disk));
  }

  private Optional<Member> memberOf(Disk disk) {
    return raid.openArrays().stream()
        .filter(array -> array.uses(disk))
        .flatMap(array -> array.status().members().stream())
        .filter(member -> member.disk().equals(disk.name()))
        .min(
            Comparator.comparing(m -> m.health() == Health.MISSING || m.health() == Health.FAILED));
  }

  private static String idleState(DiskUse use) {
    return lower(use.state() == DiskUse.State.MEMBER ? Health.JOINING : use.state());
  }

  private static boolean isTrusted(Superblock.Holder holder, String name) {
    return holder.name().equals(name) && holder.standing() == Superblock.Standing.TRUSTED;
  }

  private static String line(ArrayStatus.Work work) {
    Duration remaining = work.remaining();
    return "%s: %d%%".formatted(work.what(), (int) (100 * work.fractionDone()))
        + (remaining == null ? "" : ", about " + (remaining.toSeconds() + 1) + " s left");
  }

  private static String lower(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
