package cairn.http.share;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code httpd shares}. */
@Component
public final class ShareCommands implements CommandSet {
  private static final int MAX_PATH_CHARACTERS = 1024;
  private static final Parameter<Boolean> READONLY =
      Parameter.toggle("-readonly", "Refuse every change that comes by way of it");
  private static final Parameter<Boolean> GUEST =
      Parameter.toggle("-guest", "Serve clients that do not log in, as nobody");

  enum State {
    SERVING,
    UNAVAILABLE,
    DELETED
  }

  record Row(String path, boolean readonly, boolean guest, State state) {}

  private final Shares shares;
  private final Volumes volumes;
  private final FileService files;

  @Activate
  public ShareCommands(
      @Reference Shares shares, @Reference Volumes volumes, @Reference FileService files) {
    this.shares = shares;
    this.volumes = volumes;
    this.files = files;
  }

  @Override
  public List<Command> commands() {
    Parameter<String> path = Parameter.text("PATH", "/vol/VOLUME, or a directory in it");
    Parameter<String> fresh =
        path.completing(
            () -> volumes.list().stream().map(volume -> "/vol/" + volume.name()).toList());
    Parameter<String> shared = path.completing(() -> rows().stream().map(Row::path).toList());
    return List.of(
        Command.named("httpd shares", "List what is served over HTTP")
            .lists(Row.class, _ -> rows()),
        Command.named("httpd shares -add", "Serve a volume or a directory over HTTP and WebDAV")
            .example("httpd shares -add /vol/vol0/public -readonly -guest")
            .takes(fresh, READONLY, GUEST)
            .changes()
            .does(call -> add(VolumePath.parse(call.get(fresh)), call)),
        Command.named("httpd shares -delete", "Stop serving a volume or a directory over HTTP")
            .example("httpd shares -delete /vol/vol0/public")
            .takes(shared)
            .changes()
            .does(call -> delete(VolumePath.parse(call.get(shared)))));
  }

  private List<Row> rows() {
    return shares.all().stream()
        .map(
            listed ->
                new Row(
                    listed.path().toString(),
                    listed.share().readOnly(),
                    listed.share().guest(),
                    listed.problem() == null
                        ? State.SERVING
                        : listed.problem() == FileError.STALE ? State.DELETED : State.UNAVAILABLE))
        .toList();
  }

  private String add(VolumePath path, Invocation call) throws CommandException {
    if (path.toString().length() > MAX_PATH_CHARACTERS) {
      throw new CommandException(
          "a served path has at most " + MAX_PATH_CHARACTERS + " characters");
    }
    VolumeInfo volume =
        volumes
            .find(path.volume())
            .orElseThrow(() -> new CommandException("there is no volume " + path.volume()));
    if (!volume.online()) {
      throw new CommandException("volume " + volume.name() + " is offline");
    }
    Handle top = volume.root();
    for (FileName name : path.names()) {
      Attributes file =
          files
              .submit(Caller.SYSTEM, new FileRequest.Lookup(top, name, false))
              .handle((found, _) -> found == null ? null : found.file())
              .join();
      if (file == null || file.type() != FileType.DIRECTORY || file.handle().snapshotId() != 0) {
        throw new CommandException(
            "cannot serve " + path + ": " + name + " is not a live directory");
      }
      top = file.handle();
    }
    requireNoFalseGuard(path, call.has(GUEST));
    shares.put(new Share(top, call.has(READONLY), call.has(GUEST), path.withinVolume()));
    return "";
  }

  /** A guest reaches all that is beneath its share, by a snapshot or a copy if in no other way. */
  private void requireNoFalseGuard(VolumePath path, boolean guest) throws CommandException {
    for (Shares.Listed other : shares.all()) {
      VolumePath open = guest ? path : other.path();
      VolumePath closed = guest ? other.path() : path;
      if (other.share().guest() != guest
          && other.problem() != FileError.STALE
          && closed.toString().startsWith(open + "/")) {
        throw new CommandException(
            "%s cannot need a login while %s is open to guests; use its permissions to keep them out"
                .formatted(closed, open));
      }
    }
  }

  private String delete(VolumePath path) throws CommandException {
    List<Shares.Listed> found =
        shares.all().stream().filter(listed -> listed.path().equals(path)).toList();
    if (found.isEmpty()) {
      throw new CommandException(path + " is not served; 'httpd shares' lists what is");
    }
    found.forEach(listed -> shares.remove(listed.share()));
    return "";
  }
}
