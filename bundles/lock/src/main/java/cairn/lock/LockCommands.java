package cairn.lock;

import cairn.api.fs.FileException;
import cairn.api.fs.Handle;
import cairn.api.lock.ByteRange;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseState;
import cairn.api.lock.OpenRequest;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code lock status}. */
@Component
public final class LockCommands implements CommandSet {
  private record Row(
      String path,
      String protocol,
      String client,
      long uid,
      String access,
      String denies,
      Caching lease,
      List<String> ranges,
      String state) {}

  /** An open as it was under its monitor, where no path can be looked up. */
  private record Seen(
      OpenRequest request, LeaseState lease, List<ByteRange> ranges, boolean doomed) {}

  private final LockManager locks;
  private final Volumes volumes;
  private final Parameter<String> volume;

  @Activate
  public LockCommands(@Reference LockManager locks, @Reference Volumes volumes) {
    this.locks = locks;
    this.volumes = volumes;
    volume =
        Parameter.text("VOL", "Only this volume")
            .optional()
            .completing(() -> volumes.list().stream().map(VolumeInfo::name).toList());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("lock status", "Show the open files, with their leases and locked ranges")
            .example("lock status vol0")
            .takes(volume)
            .lists(Row.class, this::status));
  }

  private List<Row> status(Invocation call) throws CommandException {
    List<VolumeInfo> chosen = volumes.list();
    if (call.has(volume)) {
      String name = call.get(volume);
      chosen =
          List.of(
              volumes
                  .find(name)
                  .orElseThrow(
                      () ->
                          new CommandException(
                              "there is no volume " + name + "; see 'vol status'")));
    }
    List<Row> rows = new ArrayList<>();
    for (VolumeInfo info : chosen) {
      locks
          .describe(info.root().volumeId(), LockCommands::see)
          .forEach(seen -> rows.add(row(info, seen)));
    }
    rows.sort(Comparator.comparing(Row::path));
    return rows;
  }

  private static Seen see(Open open) {
    return new Seen(
        open.request, open.leaseState(), open.file.ranges.of(open), open.file.isDeletePending());
  }

  private Row row(VolumeInfo info, Seen seen) {
    OpenRequest request = seen.request;
    Handle base = request.streamOf();
    return new Row(
        base == null ? path(info, request.file()) : path(info, base) + " (stream)",
        request.holder().protocol(),
        request.holder().client(),
        Integer.toUnsignedLong(request.holder().credentials().uid()),
        letters(ShareModes.needs(request.access())),
        letters(ShareModes.denies(request)),
        seen.lease.held(),
        seen.ranges.stream().map(LockCommands::text).toList(),
        seen.doomed ? "delete-pending" : seen.lease.breaking() ? "breaking" : "open");
  }

  private String path(VolumeInfo info, Handle file) {
    String unnamed =
        "/vol/%s (inode %d)".formatted(info.name(), Handle.fileId(file.snapshotId(), file.inode()));
    if (file.snapshotId() != 0 || !info.online()) {
      return unnamed;
    }
    try {
      return volumes.paths(info.name(), file.inode()).stream().findFirst().orElse(unnamed);
    } catch (StorageException | FileException _) {
      return unnamed;
    }
  }

  private static String letters(int sharing) {
    return ((sharing & OpenRequest.SHARE_READ) == 0 ? "-" : "r")
        + ((sharing & OpenRequest.SHARE_WRITE) == 0 ? "-" : "w")
        + ((sharing & OpenRequest.SHARE_DELETE) == 0 ? "-" : "d");
  }

  /** A POSIX range without an end stops at the last byte but one. */
  private static String text(ByteRange range) {
    return "%s %s+%s"
        .formatted(
            range.exclusive() ? "exclusive" : "shared",
            Long.toUnsignedString(range.offsetBytes()),
            range.lastByte() == -2 ? "rest" : Long.toUnsignedString(range.lengthBytes()));
  }
}
