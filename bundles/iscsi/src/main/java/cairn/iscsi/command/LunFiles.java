package cairn.iscsi.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.iscsi.lun.Services;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionException;

/** Finds LUNs by their paths, and puts the file system's refusals into words. */
record LunFiles(Services services) {
  /** A LUN, which may be in a snapshot. */
  Attributes find(VolumePath path) throws CommandException {
    Attributes file = ask(path, new FileRequest.Lookup(directory(path), name(path), false)).file();
    if (!file.flags().contains(FileFlag.LUN)) {
      throw new CommandException(path + " is not a LUN; 'lun show' lists those that are");
    }
    return file;
  }

  Attributes findLive(VolumePath path) throws CommandException {
    Attributes file = find(path);
    if (file.handle().snapshotId() != 0) {
      throw new CommandException(path + " is in a snapshot; 'lun clone' makes a live LUN of it");
    }
    return file;
  }

  /** The directory that holds the path's last name. */
  Handle directory(VolumePath path) throws CommandException {
    if (path.names().isEmpty()) {
      throw new CommandException(path + " is a volume; give a path such as " + path + "/lun0");
    }
    Handle directory = volume(path).root();
    for (FileName name : path.names().subList(0, path.names().size() - 1)) {
      directory = ask(path, new FileRequest.Lookup(directory, name, false)).file().handle();
    }
    return directory;
  }

  static FileName name(VolumePath path) {
    return path.names().getLast();
  }

  VolumeInfo volume(VolumePath path) throws CommandException {
    return services
        .volumes()
        .find(path.volume())
        .orElseThrow(() -> new CommandException("there is no volume " + path.volume()));
  }

  /** Its path, or as much as can be said while its volume does not serve. */
  String pathOf(Handle file) {
    String volume = services.volumes().find(file.volumeId()).map(VolumeInfo::name).orElse("?");
    String unknown = "/vol/%s/(inode %d)".formatted(volume, file.inode());
    try {
      List<String> paths = services.volumes().paths(volume, file.inode());
      return paths.isEmpty() ? unknown : paths.getFirst();
    } catch (StorageException | FileException _) {
      return unknown;
    }
  }

  <R> R ask(Object path, FileRequest<R> request) throws CommandException {
    try {
      return services.files().submit(Caller.GUARDIAN, request).join();
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof FileException refusal) {
        throw new CommandException(path + ": " + explain(refusal), refusal);
      }
      throw failed;
    }
  }

  private static String explain(FileException refusal) {
    String code = refusal.error().name();
    String message = String.valueOf(refusal.getMessage());
    if (!message.equals(code)) {
      return message;
    }
    return switch (refusal.error()) {
      case NOT_FOUND, STALE -> "no such LUN or directory";
      case EXISTS -> "that name is taken";
      case READ_ONLY -> "it is in a snapshot or a mirror";
      case NO_SPACE -> "there is not enough space; see 'df'";
      case TRY_AGAIN -> "its volume is not online";
      case IO -> "it cannot be read or written; see 'events'";
      default -> code.toLowerCase(Locale.ROOT).replace('_', ' ');
    };
  }
}
