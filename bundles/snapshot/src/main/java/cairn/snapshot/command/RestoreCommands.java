package cairn.snapshot.command;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.node.Events;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.FileGuard;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snap restore}. */
@Component
public final class RestoreCommands implements CommandSet {
  private static final Parameter<String> TYPE =
      Parameter.choice("TYPE", "What to restore; the default is vol", "vol", "file")
          .after("-t")
          .optional();
  private static final Parameter<String> NAME = Parameter.text("NAME", "A snapshot").after("-s");

  private final FileService files;
  private final VolumeSettings settings;
  private final Events events;
  private final Lookup lookup;
  private final Parameter<String> target;

  @Activate
  public RestoreCommands(
      @Reference Volumes volumes,
      @Reference SnapshotStore store,
      @Reference FileService files,
      @Reference VolumeSettings settings,
      @Reference Events events) {
    this.settings = settings;
    this.files = files;
    this.events = events;
    lookup = new Lookup(volumes, store);
    target =
        Parameter.text("VOL|PATH", "A volume, or with -t file a path such as /vol/vol0/notes")
            .completing(lookup.volumeParameter("").candidates());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snap restore", "Make a volume, or one file, what it was in a snapshot")
            .example("snap restore -t file -s monday /vol/vol0/notes.txt -f")
            .takes(TYPE, NAME, target)
            .destroys(this::warning)
            .does(this::restore));
  }

  private String warning(Invocation call) throws CommandException {
    if (isOfFile(call)) {
      fileRestore(call).check();
      return "this replaces " + call.get(target) + " with its copy in snapshot " + call.get(NAME);
    }
    return "this discards every change to volume "
        + ofVolume(call).volume().name()
        + " since snapshot "
        + call.get(NAME)
        + " that no other snapshot has";
  }

  private String restore(Invocation call) throws CommandException {
    if (isOfFile(call)) {
      fileRestore(call).run();
      return "";
    }
    Lookup.Found found = ofVolume(call);
    lookup.store().restore(found.volumeId(), found.snapshot().id());
    events.report(
        Events.Severity.INFO,
        "snapshot.restored",
        "Volume " + found.volume().name() + " was restored to snapshot " + call.get(NAME) + ".");
    return "";
  }

  private static boolean isOfFile(Invocation call) {
    return call.find(TYPE).orElse("vol").equals("file");
  }

  private Lookup.Found ofVolume(Invocation call) throws CommandException {
    if (call.get(target).matches("/vol/[^/]+/.+")) {
      throw new CommandException(call.get(target) + " is not a volume; for one file, add -t file");
    }
    Lookup.Found found = lookup.snapshot(call.get(target), call.get(NAME));
    // A host would go on writing its cached metadata onto the older disk.
    if (FileGuard.files(found.volumeId(), settings.get(found.volumeId())).stream()
        .anyMatch(this::mayExist)) {
      throw new CommandException(
          "volume %1$s has mapped LUNs; unmap those that 'lun show %1$s' lists first"
              .formatted(found.volume().name()));
    }
    return found;
  }

  private boolean mayExist(Handle file) {
    return files
        .submit(Caller.SYSTEM, new FileRequest.GetAttributes(file))
        .handle(
            (_, failure) -> {
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              return !(cause instanceof FileException refusal
                  && refusal.error() == FileError.STALE);
            })
        .join();
  }

  private FileRestore fileRestore(Invocation call) throws CommandException {
    VolumePath path = VolumePath.parse(call.get(target));
    if (path.names().isEmpty()) {
      throw new CommandException(path + " is a volume; to restore all of it, leave out -t file");
    }
    if (path.names().contains(FileName.SNAPSHOTS)) {
      throw new CommandException("give the path that the file had, without .snapshot");
    }
    VolumeInfo volume = lookup.onlineVolume(path.volume());
    return new FileRestore(files, volume, lookup.snapshot(volume, call.get(NAME)), path.names());
  }
}
