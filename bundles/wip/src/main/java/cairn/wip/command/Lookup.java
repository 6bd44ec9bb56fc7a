package cairn.wip.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.shell.Parameter;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import java.util.Locale;
import java.util.concurrent.CompletionException;

/** From the path that an administrator typed to a file. */
record Lookup(Volumes volumes, FileService files) {
  /** A file of an online volume. */
  record Found(VolumePath path, VolumeInfo volume, Attributes file) {
    boolean isVolume() {
      return path.names().isEmpty();
    }

    Found live() throws CommandException {
      if (file.handle().snapshotId() != 0) {
        throw new CommandException(path + " is in a snapshot, which cannot change");
      }
      return this;
    }

    Found regular() throws CommandException {
      if (file.type() != FileType.REGULAR) {
        throw new CommandException(path + " is not a regular file");
      }
      return this;
    }
  }

  Parameter<String> parameter(String help) {
    return Parameter.text("PATH", help)
        .completing(() -> volumes.list().stream().map(volume -> "/vol/" + volume.name()).toList());
  }

  Found find(String text) throws CommandException {
    VolumePath path =
        text.contains("/") ? VolumePath.parse(text) : VolumePath.parseNameOrPath(text);
    VolumeInfo volume =
        volumes
            .find(path.volume())
            .orElseThrow(
                () ->
                    new CommandException(
                        "there is no volume " + path.volume() + "; see 'vol status'"));
    if (!volume.online()) {
      throw new CommandException("volume " + volume.name() + " is offline; see 'vol online'");
    }
    Attributes file = ask(path, new FileRequest.GetAttributes(volume.root()));
    for (FileName name : path.names()) {
      file = ask(path, new FileRequest.Lookup(file.handle(), name, false)).file();
    }
    return new Found(path, volume, file);
  }

  <R> R ask(VolumePath path, FileRequest<R> request) throws CommandException {
    try {
      return files.submit(Caller.SYSTEM, request).join();
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof FileException refusal) {
        throw refused(path, refusal);
      }
      throw failed;
    }
  }

  static CommandException refused(VolumePath path, FileException refusal) {
    String reason =
        switch (refusal.error()) {
          case NOT_FOUND, STALE -> " does not exist";
          case NOT_DIRECTORY -> " leads through something that is not a directory";
          case READ_ONLY -> " is read-only; for a mirror's destination, mark the source";
          case ACCESS_DENIED -> " cannot be changed: " + refusal.getMessage();
          case NO_SPACE -> " cannot be changed for lack of space; see 'df'";
          case IO, TRY_AGAIN -> " cannot be reached; see 'vol status' and 'events'";
          default -> ": " + refusal.error().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        };
    return new CommandException(path + reason, refusal);
  }
}
