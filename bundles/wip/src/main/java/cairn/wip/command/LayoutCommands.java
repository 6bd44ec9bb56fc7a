package cairn.wip.command;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.FileLayouts.Block;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Volumes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code file layout}. */
@Component
public final class LayoutCommands implements CommandSet {
  private static final int MAX_LISTED_BLOCKS = 1 << 17;
  private static final int PAGES_PER_LINE = 256;
  private static final Parameter<String> RANGE =
      Parameter.text("FIRST-LAST", "List these blocks, which are 4 KiB each and count from 0")
          .after("-b")
          .optional();

  private record Layout(
      String path,
      boolean marked,
      long sizeBytes,
      long extents,
      long meanExtentBytes,
      String picture,
      String legend) {}

  /** A layout, which is still that of the whole file, and some of its blocks. */
  private record Listing(String path, long extents, String picture, List<Block> blocks) {}

  private final Lookup lookup;
  private final Aggregates aggregates;
  private final FileLayouts layouts;
  private final Parameter<String> path;

  @Activate
  public LayoutCommands(
      @Reference Volumes volumes,
      @Reference Aggregates aggregates,
      @Reference FileService files,
      @Reference FileLayouts layouts) {
    this.aggregates = aggregates;
    this.layouts = layouts;
    lookup = new Lookup(volumes, files);
    path = lookup.parameter("A regular file or a LUN, which may be under .snapshot");
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("file layout", "Show how a file lies on the disks")
            .example("file layout /vol/vol0/db/table -b 0-15")
            .takes(path, RANGE)
            .shows(Layout.class, this::layout));
  }

  private Record layout(Invocation call) throws CommandException {
    Optional<BlockRange> range = call.find(RANGE).map(BlockRange::parse);
    Lookup.Found found = lookup.find(call.get(path)).regular();
    aggregates.sync(found.volume().aggregate());
    List<Block> listed = new ArrayList<>();
    Extents extents = survey(call, found, range, listed);
    String name = found.path().toString();
    if (range.isPresent()) {
      return new Listing(name, extents.count(), extents.picture(), listed);
    }
    return new Layout(
        name,
        found.file().flags().contains(FileFlag.WRITE_IN_PLACE),
        found.file().sizeBytes(),
        extents.count(),
        extents.dataBytes() / Math.max(1, extents.count()),
        extents.picture(),
        Extents.LEGEND);
  }

  private Extents survey(
      Invocation call, Lookup.Found found, Optional<BlockRange> range, List<Block> listed)
      throws CommandException {
    Handle file = found.file().handle();
    long sizeBytes = found.file().sizeBytes();
    var extents = new Extents(sizeBytes);
    long nextFbn = 0;
    for (long pages = 1; ; pages++) {
      List<Block> page = layouts.blocks(file, nextFbn, FileLayouts.MAX_BLOCKS);
      if (page.isEmpty()) {
        return extents;
      }
      page.forEach(extents::add);
      range.ifPresent(
          fbns -> page.stream().filter(b -> fbns.contains(b.fbn())).forEach(listed::add));
      if (listed.size() > MAX_LISTED_BLOCKS) {
        throw new CommandException(
            "-b lists at most " + MAX_LISTED_BLOCKS + " blocks at once; give a shorter range");
      }
      nextFbn = page.getLast().fbn() + 1;
      if (pages % PAGES_PER_LINE == 0) {
        call.progress(100 * nextFbn * FileLayouts.BLOCK_BYTES / Math.max(1, sizeBytes) + "%");
      }
      if (!call.pause(Duration.ZERO)) {
        throw new CommandException("stopped before the end of the file");
      }
    }
  }
}
