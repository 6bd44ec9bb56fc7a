package cairn.iscsi.command;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.VolumePath;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.scsi.Medium;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The commands that make, change and destroy LUNs. */
@Component
public final class LunCommands implements CommandSet {
  static final Parameter<String> PATH = Parameter.text("PATH", "The LUN, as /vol/VOLUME/NAME");

  private static final Parameter<Long> SIZE =
      Parameter.size("SIZE", "Its size, which is rounded up to a multiple of 512 bytes");
  private static final Parameter<Long> SIZE_FLAG = SIZE.after("-s");
  private static final Parameter<Boolean> THIN =
      Parameter.toggle("-t", "Make it thin: reserve no space, so a write can fail for lack of it");
  private static final Parameter<Boolean> SHRINK =
      Parameter.toggle("-f", "Allow it to shrink, and lose what lies beyond the new size");
  private static final Parameter<String> SOURCE =
      Parameter.text("SOURCE_PATH", "A LUN, which may be under .snapshot");
  private static final Parameter<String> CLONE =
      Parameter.text("NEW_PATH", "A name that is not taken, in the same volume");
  private static final Parameter<String> SPACE =
      Parameter.choice("SPACE", "Whether space is kept to write all of it", "thin", "reserved");
  private static final NewAttributes PRIVATE =
      NewAttributes.NONE.withMode(0600).withAcl(Acl.ABSENT);

  private final Catalog catalog;
  private final LunFiles files;

  @Activate
  public LunCommands(@Reference Catalog catalog) {
    this.catalog = catalog;
    files = new LunFiles(catalog.services());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("lun create", "Make a LUN, with space reserved for it unless it is thin")
            .example("lun create -s 10g /vol/vol0/lun0")
            .takes(SIZE_FLAG, THIN, PATH)
            .changes()
            .does(this::create),
        Command.named("lun clone", "Make a thin copy of a LUN in a moment, by sharing its blocks")
            .example("lun clone /vol/vol0/.snapshot/monday/lun0 /vol/vol0/lun1")
            .takes(SOURCE, CLONE)
            .changes()
            .does(this::cloneLun),
        Command.named("lun resize", "Grow a LUN while it serves, or shrink an unmapped one")
            .example("lun resize /vol/vol0/lun0 20g")
            .takes(PATH, SIZE, SHRINK)
            .changes()
            .does(this::resize),
        Command.named("lun set", "Reserve space for a LUN, or make it thin")
            .example("lun set /vol/vol0/lun0 thin")
            .takes(PATH, SPACE)
            .changes()
            .does(this::setSpace),
        Command.named("lun destroy", "Destroy a LUN that is not mapped")
            .example("lun destroy /vol/vol0/lun0 -f")
            .takes(PATH)
            .destroys(this::warning)
            .does(this::destroy));
  }

  static VolumePath path(Invocation call) {
    return VolumePath.parse(call.get(PATH));
  }

  private String create(Invocation call) throws CommandException {
    VolumePath path = path(call);
    NewAttributes attributes = PRIVATE.withSize(size(call.get(SIZE_FLAG)));
    Handle directory = files.directory(path);
    var create =
        new FileRequest.Create(
            directory, LunFiles.name(path), new NewFile.Regular(false), attributes);
    mark(path, directory, files.ask(path, create).file(), !call.has(THIN));
    return "";
  }

  private String cloneLun(Invocation call) throws CommandException {
    VolumePath from = VolumePath.parse(call.get(SOURCE));
    VolumePath path = VolumePath.parse(call.get(CLONE));
    Handle source = files.find(from).handle();
    if (!path.volume().equals(from.volume())) {
      throw new CommandException("a clone shares blocks, so it must be in volume " + from.volume());
    }
    Handle directory = files.directory(path);
    var clone = new FileRequest.CloneFile(directory, LunFiles.name(path), source, false, PRIVATE);
    mark(path, directory, files.ask(path, clone).file(), false);
    return "";
  }

  /** Makes a LUN of a new file, or else removes it. */
  private void mark(VolumePath path, Handle directory, Attributes file, boolean reserved)
      throws CommandException {
    Set<FileFlag> flags = EnumSet.of(FileFlag.LUN, FileFlag.WRITE_IN_PLACE);
    if (reserved) {
      flags.add(FileFlag.RESERVED);
    }
    try {
      files.ask(path, new FileRequest.SetFlags(file.handle(), flags, Set.of()));
    } catch (CommandException refused) {
      files.ask(path, new FileRequest.Remove(directory, LunFiles.name(path), false));
      boolean full =
          refused.getCause() instanceof FileException why && why.error() == FileError.NO_SPACE;
      throw reserved && full
          ? new CommandException(refused.getMessage() + "; -t makes a thin LUN", refused)
          : refused;
    }
  }

  private String resize(Invocation call) throws CommandException {
    VolumePath path = path(call);
    long sizeBytes = size(call.get(SIZE));
    synchronized (catalog) {
      Attributes lun = files.findLive(path);
      if (sizeBytes < lun.sizeBytes()) {
        if (!call.has(SHRINK)) {
          throw new CommandException(
              "%s has %s, so this destroys data; add -f to shrink it"
                  .formatted(path, Sizes.format(lun.sizeBytes())));
        }
        requireUnmapped(path, lun.handle());
      }
      NewAttributes size = NewAttributes.NONE.withSize(sizeBytes);
      files.ask(path, new FileRequest.SetAttributes(lun.handle(), size, null));
      catalog.refresh();
    }
    return "";
  }

  private String setSpace(Invocation call) throws CommandException {
    VolumePath path = path(call);
    Set<FileFlag> flag = Set.of(FileFlag.RESERVED);
    Handle lun = files.findLive(path).handle();
    files.ask(
        path,
        call.get(SPACE).equals("thin")
            ? new FileRequest.SetFlags(lun, Set.of(), flag)
            : new FileRequest.SetFlags(lun, flag, Set.of()));
    catalog.refresh();
    return "";
  }

  private String destroy(Invocation call) throws CommandException {
    synchronized (catalog) {
      VolumePath path = path(call);
      Handle lun = destroyable(path);
      // Clients can rename the directories on its path meanwhile.
      files.ask(
          path, new FileRequest.Remove(files.directory(path), LunFiles.name(path), false, lun));
    }
    return "";
  }

  private String warning(Invocation call) throws CommandException {
    destroyable(path(call));
    return "this destroys LUN " + path(call) + " and all its data";
  }

  private Handle destroyable(VolumePath path) throws CommandException {
    Attributes lun = files.findLive(path);
    requireUnmapped(path, lun.handle());
    if (lun.links() > 1) {
      throw new CommandException(
          path + " has other names, which would keep its data; remove those hard links first");
    }
    return lun.handle();
  }

  private void requireUnmapped(VolumePath path, Handle lun) throws CommandException {
    catalog.refresh();
    var ids = catalog.maps().get(lun);
    if (ids != null) {
      throw new CommandException(
          "%s is mapped; first 'lun unmap %s %s'".formatted(path, path, ids.firstKey()));
    }
    catalog.requireNoStraggler(lun);
  }

  private static long size(long askedBytes) throws CommandException {
    if (askedBytes < Medium.PHYSICAL_BLOCK_BYTES || askedBytes > FileService.MAX_FILE_BYTES) {
      throw new CommandException("a LUN has from 4 KiB to 4 PiB");
    }
    return Math.ceilDiv(askedBytes, Medium.BLOCK_BYTES) * Medium.BLOCK_BYTES;
  }
}
