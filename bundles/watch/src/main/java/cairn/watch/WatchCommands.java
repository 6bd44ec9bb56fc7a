package cairn.watch;

import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code watch status}. */
@Component
public final class WatchCommands implements CommandSet {
  private record Row(
      String volume,
      int directories,
      int watches,
      long subtree,
      long posts,
      long duplicates,
      long rescans,
      long hits,
      long updates,
      long creates,
      long rootWalks,
      long parentWalks,
      long pathWalks,
      long pathHits,
      long meanDepth) {}

  private final WatchManager watches;
  private final Volumes volumes;

  @Activate
  public WatchCommands(@Reference WatchManager watches, @Reference Volumes volumes) {
    this.watches = watches;
    this.volumes = volumes;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("watch status", "Show the watches of each volume, and what they have cost")
            .lists(Row.class, _ -> volumes.list().stream().map(this::row).toList()));
  }

  private Row row(VolumeInfo info) {
    VolumeWatches volume = watches.volume(info.root().volumeId());
    synchronized (volume) {
      Statistics counts = volume.statistics;
      return new Row(
          info.name(),
          volume.directories.size(),
          volume.watches.size(),
          volume.watches.values().stream().filter(watch -> watch.interest.subtree()).count(),
          counts.posts,
          counts.duplicates,
          counts.rescans,
          counts.cacheHits,
          counts.cacheUpdates,
          counts.cacheCreates,
          counts.rootWalks,
          counts.parentWalks,
          counts.pathWalks,
          counts.pathHits,
          counts.pathNames / Math.max(1, counts.pathWalks));
    }
  }
}
