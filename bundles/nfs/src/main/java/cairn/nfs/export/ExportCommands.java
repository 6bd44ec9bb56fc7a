package cairn.nfs.export;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code exportfs}. */
@Component
public final class ExportCommands implements CommandSet {
  /** Whether an export's directory can be reached. */
  enum State {
    SERVING,
    UNAVAILABLE,
    DELETED
  }

  /** One line of the list. */
  record Row(String path, String options, State state) {}

  private final Exports exports;
  private final Parameter<String> options =
      Parameter.text(
          "OPTIONS",
          "rw=HOSTS,ro=HOSTS,root=HOSTS, where HOSTS is addresses, networks or *, between colons");
  private final Parameter<String> path;

  @Activate
  public ExportCommands(@Reference Exports exports) {
    this.exports = exports;
    path =
        Parameter.text("PATH", "/vol/VOLUME, or a directory in it")
            .completing(
                () -> exports.volumes().list().stream().map(v -> "/vol/" + v.name()).toList());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("exportfs", "List the NFS exports")
            .lists(Row.class, _ -> exports.all().stream().map(this::describe).toList()),
        Command.named(
                "exportfs -p", "Export a volume or a directory over NFS, or change who may use it")
            .example("exportfs -p rw=10.0.0.0/24,ro=10.0.1.5:10.0.1.6,root=10.0.0.7 /vol/vol0")
            .takes(options, path)
            .changes()
            .does(this::export),
        Command.named("exportfs -z", "Stop exporting a path over NFS")
            .example("exportfs -z /vol/vol0")
            .takes(path)
            .changes()
            .does(this::unexport));
  }

  private String export(Invocation call) throws CommandException {
    Rules rules = Rules.parse(call.get(options));
    VolumePath where = VolumePath.parse(call.get(path));
    if (where.toString().getBytes(StandardCharsets.UTF_8).length > Export.MAX_PATH_BYTES) {
      throw new CommandException(
          "an exported path has at most " + Export.MAX_PATH_BYTES + " bytes");
    }
    try {
      exports.put(new Export(resolve(where), where.withinVolume(), rules));
    } catch (FileException refused) {
      String cause =
          switch (refused.error()) {
            case NOT_FOUND -> "no such directory";
            case NOT_DIRECTORY -> "not a directory";
            case TRY_AGAIN -> "its volume is not online";
            default -> refused.error().name().toLowerCase(Locale.ROOT).replace('_', ' ');
          };
      throw new CommandException("cannot export " + where + ": " + cause, refused);
    } catch (StorageException refused) {
      throw new CommandException("cannot export " + where + ": " + refused.getMessage(), refused);
    }
    return "";
  }

  private String unexport(Invocation call) throws CommandException {
    VolumePath where = VolumePath.parse(call.get(path));
    List<Exports.Listed> matches =
        exports.all().stream()
            .filter(listed -> listed.volume().equals(where.volume()))
            .filter(listed -> describe(listed).path().equals(where.toString()))
            .toList();
    if (matches.isEmpty()) {
      throw new CommandException(where + " is not exported; 'exportfs' lists what is");
    }
    try {
      matches.forEach(listed -> exports.remove(listed.export()));
    } catch (StorageException refused) {
      throw new CommandException("cannot unexport " + where + ": " + refused.getMessage(), refused);
    }
    return "";
  }

  private Handle resolve(VolumePath where) throws CommandException {
    VolumeInfo volume =
        exports
            .volumes()
            .find(where.volume())
            .orElseThrow(() -> new CommandException("there is no volume " + where.volume()));
    Handle directory = volume.root();
    for (FileName name : where.names()) {
      Attributes found = ask(new FileRequest.Lookup(directory, name, false)).file();
      if (found.type() != FileType.DIRECTORY) {
        throw new FileException(FileError.NOT_DIRECTORY);
      }
      directory = found.handle();
    }
    if (directory.snapshotId() != 0) {
      throw new CommandException(where + " is in a snapshot; export the live directory");
    }
    return directory;
  }

  /** An export follows its directory, so it is shown by the path that leads there now. */
  private Row describe(Exports.Listed listed) {
    Export export = listed.export();
    String shown = listed.path();
    State state = State.SERVING;
    try {
      ask(new FileRequest.GetAttributes(export.top()));
      if (!export.isWholeVolume()) {
        List<String> paths = exports.volumes().paths(listed.volume(), export.top().inode());
        shown = paths.isEmpty() ? shown : paths.getFirst();
      }
    } catch (FileException refused) {
      state = refused.error() == FileError.STALE ? State.DELETED : State.UNAVAILABLE;
    } catch (StorageException refused) {
      state = State.UNAVAILABLE;
    }
    return new Row(shown, export.rules().toString(), state);
  }

  private <R> R ask(FileRequest<R> request) {
    try {
      return exports.files().submit(Caller.SYSTEM, request).join();
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof FileException refused ? refused : failed;
    }
  }
}
