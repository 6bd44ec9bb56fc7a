package cairn.smb.open;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.name.SharePath;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Follows names down from the top of a share, ignoring case. It follows no symbolic link. */
public final class PathWalk {
  private final FileClient client;
  private final SharePath path;
  private final List<Reply.Step> steps = new ArrayList<>();
  private Handle directory;
  private @Nullable Attributes file;

  /**
   * Where a path leads.
   *
   * @param file null if only the last name is missing
   */
  public record End(Place place, @Nullable Attributes file) {}

  private PathWalk(FileClient client, Handle top, SharePath path) {
    this.client = client.onlooker();
    this.path = path;
    directory = top;
  }

  /** Walks to a path's file, and leaves its stream to the caller. */
  public static CompletableFuture<End> walk(FileClient client, Handle top, SharePath path) {
    var walk = new PathWalk(client, top, path);
    CompletableFuture<Void> arrived =
        path.names().isEmpty()
            ? walk.client.attributes(top).thenAccept(found -> walk.file = found)
            : client.each(path.names(), walk::step);
    return arrived.thenApply(_ -> new End(new Place(walk.steps, null), walk.file));
  }

  private CompletableFuture<?> step(FileName name) {
    if (!steps.isEmpty()) {
      if (file != null && file.type() == FileType.SYMBOLIC_LINK) {
        List<FileName> rest = path.names().subList(steps.size(), path.names().size());
        return SymbolicLinks.stopAt(client, file.handle(), "\\" + SharePath.toWire(rest));
      }
      if (file == null || file.type() != FileType.DIRECTORY) {
        throw new SmbException(NtStatus.OBJECT_PATH_NOT_FOUND);
      }
      directory = file.handle();
    }
    return client
        .find(new FileRequest.Lookup(directory, name, true))
        .thenAccept(
            found -> {
              file = found.map(Reply.Found::file).orElse(null);
              steps.add(new Reply.Step(directory, found.map(Reply.Found::name).orElse(name)));
            });
  }
}
