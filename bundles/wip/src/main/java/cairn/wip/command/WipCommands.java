package cairn.wip.command;

import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.Outcome;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Aggregates;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code wip on}, {@code wip off} and {@code wip status}. */
@Component
public final class WipCommands implements CommandSet {
  private static final int PAGES_PER_LINE = 500;
  private static final Set<Outcome> PLACED =
      Set.of(Outcome.IN_PLACE, Outcome.DISPLACED, Outcome.IN_ORDER);
  private static final Parameter<Boolean> WITH_FILES =
      Parameter.toggle("-r", "Also the files that are below a directory already");

  /**
   * Counts of blocks, which a directory does not have.
   *
   * @param reasons why blocks went anywhere, without the reasons that no block had
   */
  private record Row(
      String path,
      boolean marked,
      @Nullable Long inPlace,
      @Nullable Long displaced,
      @Nullable Long inOrder,
      @Nullable Long anywhere,
      Map<String, Long> reasons) {}

  private final Lookup lookup;
  private final Aggregates aggregates;
  private final FileLayouts layouts;
  private final Parameter<String> path;
  private final Parameter<String> onlyPath;

  @Activate
  public WipCommands(
      @Reference Volumes volumes,
      @Reference Aggregates aggregates,
      @Reference FileService files,
      @Reference FileLayouts layouts) {
    this.aggregates = aggregates;
    this.layouts = layouts;
    lookup = new Lookup(volumes, files);
    path = lookup.parameter("A file; or a directory, qtree or volume, for the files made in it");
    onlyPath = lookup.parameter("Only this volume, directory or file").optional();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("wip on", "Mark a file, or future files, to be overwritten in place")
            .example("wip on /vol/vol0/db")
            .takes(path, WITH_FILES)
            .changes()
            .does(call -> mark(call, true)),
        Command.named("wip off", "Let a file, or future files, be written anywhere")
            .example("wip off /vol/vol0/db")
            .takes(path, WITH_FILES)
            .changes()
            .does(call -> mark(call, false)),
        Command.named("wip status", "Count the blocks written in place, displaced or anywhere")
            .example("wip status /vol/vol0/db/table")
            .takes(onlyPath)
            .lists(Row.class, this::rows));
  }

  private String mark(Invocation call, boolean marked) throws CommandException {
    Lookup.Found found = lookup.find(call.get(path)).live();
    boolean directory = found.file().type() == FileType.DIRECTORY;
    if (!directory) {
      found.regular();
    }
    lookup.ask(found.path(), Marking.request(found.file().handle(), marked));
    if (!directory) {
      return "";
    }
    var below = new Marking(lookup.files(), found.file().handle(), marked, call.has(WITH_FILES));
    try {
      for (long pages = 1; below.step(); pages++) {
        if (pages % PAGES_PER_LINE == 0) {
          call.progress(below.namesSeen() + " names seen");
        }
        if (!call.pause(Duration.ZERO)) {
          throw new CommandException("stopped part of the way; the same command does the rest");
        }
      }
    } catch (FileException refusal) {
      throw Lookup.refused(found.path(), refusal);
    }
    return below.guardedFiles() == 0
        ? ""
        : "Mapped LUNs left as they were: " + below.guardedFiles() + ". See 'lun unmap'.";
  }

  private List<Row> rows(Invocation call) throws CommandException {
    if (call.has(onlyPath)) {
      Lookup.Found found = lookup.find(call.find(onlyPath).orElseThrow());
      aggregates.sync(found.volume().aggregate());
      return List.of(row(found));
    }
    List<VolumeInfo> online = lookup.volumes().list().stream().filter(VolumeInfo::online).toList();
    online.stream().map(VolumeInfo::aggregate).distinct().forEach(aggregates::sync);
    List<Row> rows = new ArrayList<>();
    for (VolumeInfo volume : online) {
      rows.add(row(lookup.find(volume.name())));
    }
    return rows;
  }

  private Row row(Lookup.Found found) {
    String name = found.path().toString();
    boolean marked = found.file().flags().contains(FileFlag.WRITE_IN_PLACE);
    Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);
    if (found.isVolume()) {
      counts.putAll(layouts.outcomes(found.file().handle().volumeId()));
    } else if (found.file().type() == FileType.REGULAR) {
      counts.putAll(layouts.outcomes(found.file().handle()));
    } else {
      return new Row(name, marked, null, null, null, null, Map.of());
    }
    Map<String, Long> reasons = new LinkedHashMap<>();
    counts.forEach(
        (outcome, blocks) -> {
          if (blocks > 0 && !PLACED.contains(outcome)) {
            reasons.put(outcome.name().toLowerCase(Locale.ROOT), blocks);
          }
        });
    return new Row(
        name,
        marked,
        counts.getOrDefault(Outcome.IN_PLACE, 0L),
        counts.getOrDefault(Outcome.DISPLACED, 0L),
        counts.getOrDefault(Outcome.IN_ORDER, 0L),
        reasons.values().stream().mapToLong(Long::longValue).sum(),
        reasons);
  }
}
