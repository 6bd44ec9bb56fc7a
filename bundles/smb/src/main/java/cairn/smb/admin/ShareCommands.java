package cairn.smb.admin;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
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
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import cairn.smb.session.Sessions;
import cairn.smb.share.Share;
import cairn.smb.share.Shares;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code cifs shares}. */
@Component
public final class ShareCommands implements CommandSet {
  private static final int MAX_PATH_CHARACTERS = 1024;
  private static final Parameter<String> COMMENT =
      Parameter.text("TEXT", "What clients see beside the name").after("-comment").optional();
  private static final Parameter<Boolean> READONLY =
      Parameter.toggle("-readonly", "Let nobody change anything through it");
  private static final Parameter<Boolean> GUEST =
      Parameter.toggle("-guest", "Admit clients without a password, as nobody");
  private static final Parameter<Boolean> ENCRYPT =
      Parameter.toggle("-encrypt", "Serve only clients that encrypt");

  /** Whether a share can be connected to. */
  enum State {
    SERVING,
    UNAVAILABLE,
    DELETED,
    /** Another volume has a share of the same name, and neither is served. */
    DUPLICATE
  }

  record Row(String name, String path, String options, State state, String comment) {}

  private final Shares shares;
  private final Sessions sessions;
  private final Volumes volumes;
  private final FileService files;
  private final Parameter<String> name;
  private final Parameter<String> path;

  @Activate
  public ShareCommands(
      @Reference Shares shares,
      @Reference Sessions sessions,
      @Reference Volumes volumes,
      @Reference FileService files) {
    this.shares = shares;
    this.sessions = sessions;
    this.volumes = volumes;
    this.files = files;
    name =
        Parameter.text("NAME", "The name that clients connect to")
            .completing(() -> shares.all().stream().map(Share::name).toList());
    path =
        Parameter.text("PATH", "/vol/VOLUME, or a directory in it")
            .completing(() -> volumes.list().stream().map(v -> "/vol/" + v.name()).toList());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("cifs shares", "List the SMB shares")
            .lists(Row.class, _ -> shares.all().stream().map(this::describe).toList()),
        Command.named("cifs shares -add", "Share a volume or a directory over SMB")
            .example("cifs shares -add projects /vol/vol0/projects -encrypt")
            .takes(name, path, COMMENT, READONLY, GUEST, ENCRYPT)
            .changes()
            .does(this::add),
        Command.named("cifs shares -delete", "Stop sharing, and disconnect the share's clients")
            .example("cifs shares -delete projects")
            .takes(name)
            .changes()
            .does(this::delete));
  }

  private String add(Invocation call) throws CommandException {
    VolumePath where = VolumePath.parse(call.get(path));
    if (where.toString().length() > MAX_PATH_CHARACTERS) {
      throw new CommandException(
          "a shared path has at most " + MAX_PATH_CHARACTERS + " characters");
    }
    if (call.has(GUEST) && call.has(ENCRYPT)) {
      throw new CommandException("a guest has no key to encrypt with; choose -guest or -encrypt");
    }
    Set<Share.Flag> flags = EnumSet.noneOf(Share.Flag.class);
    Map.of(READONLY, Share.Flag.READONLY, GUEST, Share.Flag.GUEST, ENCRYPT, Share.Flag.ENCRYPT)
        .forEach(
            (toggle, flag) -> {
              if (call.has(toggle)) {
                flags.add(flag);
              }
            });
    shares.add(
        new Share(
            call.get(name),
            directory(where),
            where.withinVolume(),
            flags,
            call.find(COMMENT).orElse("")));
    return "";
  }

  private String delete(Invocation call) throws CommandException {
    List<Share> named = shares.named(call.get(name));
    if (named.isEmpty()) {
      throw new CommandException(
          "there is no share " + call.get(name) + "; 'cifs shares' lists them");
    }
    for (Share share : named) {
      shares.remove(share);
      sessions.disconnect(share).join();
    }
    return "";
  }

  private Handle directory(VolumePath where) throws CommandException {
    String refusal = "cannot share " + where + ": ";
    Handle reached =
        volumes
            .find(where.volume())
            .map(VolumeInfo::root)
            .orElseThrow(() -> new CommandException(refusal + "no such volume"));
    for (FileName step : where.names()) {
      try {
        Attributes found =
            files.submit(Caller.SYSTEM, new FileRequest.Lookup(reached, step, false)).join().file();
        reached = found.handle();
        if (found.type() != FileType.DIRECTORY || reached.snapshotId() != 0) {
          throw new CommandException(refusal + step + " is not a live directory");
        }
      } catch (CompletionException failed) {
        throw new CommandException(
            refusal
                + (errorOf(failed) == FileError.TRY_AGAIN
                    ? "its volume is not online"
                    : "no such directory"),
            failed);
      }
    }
    return reached;
  }

  /** A share follows its directory, so it is shown by the path that leads there now. */
  private Row describe(Share share) {
    String volume = volumes.find(share.root().volumeId()).map(VolumeInfo::name).orElse("");
    String shown = "/vol/" + volume + share.withinVolume();
    State state = shares.named(share.name()).size() > 1 ? State.DUPLICATE : State.SERVING;
    try {
      files.submit(Caller.SYSTEM, new FileRequest.GetAttributes(share.root())).join();
      if (!share.withinVolume().isEmpty()) {
        shown = volumes.paths(volume, share.root().inode()).stream().findFirst().orElse(shown);
      }
    } catch (CompletionException | StorageException failed) {
      state = errorOf(failed) == FileError.STALE ? State.DELETED : State.UNAVAILABLE;
    }
    return new Row(share.name(), shown, share.options(), state, share.comment());
  }

  private static FileError errorOf(RuntimeException failed) {
    return failed.getCause() instanceof FileException refused ? refused.error() : FileError.IO;
  }
}
