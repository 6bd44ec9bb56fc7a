package cairn.dedupe;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.snapshot.Snapshot;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code clone start} and {@code vol clone create}. */
@Component
public final class CloneCommands implements CommandSet {
  private static final Parameter<String> SOURCE =
      Parameter.text("SOURCE_PATH", "A regular file, which may be under .snapshot");
  private static final Parameter<String> TARGET =
      Parameter.text("NEW_PATH", "A name that is not taken, in the same volume");
  private static final Parameter<String> NAME = Parameter.text("NAME", "A name for the clone");
  private static final Parameter<String> SNAPSHOT =
      Parameter.text("SNAPSHOT", "The parent's snapshot that it starts as");

  private final Lookup lookup;
  private final FileService files;
  private final SnapshotStore snapshots;
  private final Parameter<String> parent;

  @Activate
  public CloneCommands(
      @Reference Volumes volumes,
      @Reference FileService files,
      @Reference SnapshotStore snapshots) {
    this.files = files;
    this.snapshots = snapshots;
    lookup = new Lookup(volumes);
    parent = Parameter.text("PARENT", "The volume to clone").after("-b").completing(lookup::names);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("clone start", "Copy a file in a moment, by sharing its blocks")
            .example("clone start /vol/vol0/golden.img /vol/vol0/vm1.img")
            .takes(SOURCE, TARGET)
            .changes()
            .does(this::cloneFile),
        Command.named("vol clone create", "Make a writable volume from a snapshot, in a moment")
            .example("vol clone create trial -b vol0 monday")
            .takes(NAME, parent, SNAPSHOT)
            .changes()
            .does(this::cloneVolume));
  }

  private String cloneVolume(Invocation call) throws CommandException {
    VolumeInfo from = lookup.volume(call.get(parent));
    String name = call.get(SNAPSHOT);
    Snapshot base =
        snapshots.list(from.root().volumeId()).stream()
            .filter(snapshot -> snapshot.name().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    new CommandException(
                        "volume %s has no snapshot %s; see 'snap list %s'"
                            .formatted(from.name(), name, from.name())));
    lookup.volumes().createClone(call.get(NAME), from.name(), base.id());
    return "";
  }

  private String cloneFile(Invocation call) throws CommandException {
    VolumePath from = VolumePath.parse(call.get(SOURCE));
    VolumePath to = VolumePath.parse(call.get(TARGET));
    Handle root = lookup.onlineVolume(from.volume()).root();
    if (!to.volume().equals(from.volume())) {
      throw new CommandException("a clone shares blocks, so it must be in volume " + from.volume());
    }
    if (to.names().isEmpty()) {
      throw new CommandException(to + " is a volume; give the new file's path");
    }
    Attributes source = walk(root, from, from.names());
    if (source.type() != FileType.REGULAR) {
      throw new CommandException(from + " is not a regular file");
    }
    Handle directory = walk(root, to, to.names().subList(0, to.names().size() - 1)).handle();
    Acl acl = ask(from, new FileRequest.GetAcl(source.handle())).acl();
    NewAttributes same =
        NewAttributes.NONE
            .withMode(source.mode())
            .withOwner(source.uid(), source.gid())
            .withAcl(acl == null ? Acl.ABSENT : acl);
    ask(
        to,
        new FileRequest.CloneFile(directory, to.names().getLast(), source.handle(), false, same));
    return "";
  }

  private Attributes walk(Handle root, VolumePath path, List<FileName> names)
      throws CommandException {
    Attributes found = ask(path, new FileRequest.GetAttributes(root));
    for (FileName name : names) {
      found = ask(path, new FileRequest.Lookup(found.handle(), name, false)).file();
    }
    return found;
  }

  private <R> R ask(VolumePath path, FileRequest<R> request) throws CommandException {
    try {
      return files.submit(Caller.SYSTEM, request).join();
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof FileException refusal) {
        throw new CommandException(path + ": " + explain(refusal), failed);
      }
      throw failed;
    }
  }

  private static String explain(FileException refusal) {
    return switch (refusal.error()) {
      case NOT_FOUND, STALE -> "no such file or directory";
      case NOT_DIRECTORY -> "not a directory";
      case EXISTS -> "it exists already";
      case READ_ONLY -> "it is in a snapshot or a read-only volume";
      case NO_SPACE -> "there is no space left; see 'df'";
      case QUOTA_EXCEEDED -> "a clone counts in full, and would exceed a quota; see 'quota report'";
      case TRY_AGAIN -> "its volume is not online";
      case IO -> "it cannot be read or written; see 'events'";
      default -> refusal.error().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    };
  }
}
