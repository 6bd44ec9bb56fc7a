package cairn.snapshot.command;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.VolumeInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionException;

/**
 * Puts one file back by sharing its blocks with a snapshot. The contents and attributes change in
 * one step, and a live file of that name keeps its inode, so clients keep their handles.
 *
 * @param path from the volume's root
 */
record FileRestore(FileService files, VolumeInfo volume, Snapshot snapshot, List<FileName> path) {
  /** Refuses unless the snapshot has such a file. */
  void check() throws CommandException {
    originals();
  }

  void run() throws CommandException {
    List<Attributes> originals = originals();
    Map<Handle, Attributes> remade = new HashMap<>();
    try {
      Handle directory = volume.root();
      for (int depth = 0; depth < path.size() - 1; depth++) {
        directory = enter(directory, path.get(depth), originals.get(depth), remade);
      }
      Attributes file = originals.getLast();
      requireOwnLinks(directory, file);
      ask(new FileRequest.CloneFile(directory, path.getLast(), file.handle(), true, like(file)));
      // Gaining an entry has changed their times.
      remade.forEach(
          (handle, original) -> ask(new FileRequest.SetAttributes(handle, like(original), null)));
    } catch (FileException refused) {
      throw new CommandException("cannot restore " + where() + ": " + reason(refused), refused);
    }
  }

  /** What the snapshot has at each step of the path. */
  private List<Attributes> originals() throws CommandException {
    Handle root = volume.root();
    var at = new Handle(root.volumeId(), snapshot.id(), root.inode(), root.generation());
    List<Attributes> originals = new ArrayList<>();
    try {
      for (FileName name : path) {
        originals.add(ask(new FileRequest.Lookup(at, name, false)).file());
        at = originals.getLast().handle();
      }
    } catch (FileException refused) {
      boolean absent =
          refused.error() == FileError.NOT_FOUND || refused.error() == FileError.NOT_DIRECTORY;
      throw new CommandException(
          absent
              ? "snapshot " + snapshot.name() + " has no " + where()
              : "cannot read "
                  + where()
                  + " in snapshot "
                  + snapshot.name()
                  + ": "
                  + reason(refused),
          refused);
    }
    if (originals.getLast().type() != FileType.REGULAR) {
      throw new CommandException(
          where() + " was not a regular file; copy it from .snapshot instead");
    }
    return originals;
  }

  /** If the name has gone to another file, that one's other names must keep their contents. */
  private void requireOwnLinks(Handle directory, Attributes original) throws CommandException {
    Attributes live;
    try {
      live = ask(new FileRequest.Lookup(directory, path.getLast(), false)).file();
    } catch (FileException refused) {
      if (refused.error() == FileError.NOT_FOUND) {
        return;
      }
      throw refused;
    }
    boolean same = live.handle().generation() == original.handle().generation();
    if (!same && live.type() == FileType.REGULAR && live.links() > 1) {
      throw new CommandException(
          where() + " is now a hard link to another file; remove it, then restore it");
    }
  }

  private Handle enter(
      Handle parent, FileName name, Attributes original, Map<Handle, Attributes> remade) {
    try {
      return ask(new FileRequest.Lookup(parent, name, false)).file().handle();
    } catch (FileException refused) {
      if (refused.error() != FileError.NOT_FOUND) {
        throw refused;
      }
    }
    Handle made =
        ask(new FileRequest.Create(parent, name, new NewFile.Directory(), like(original)))
            .file()
            .handle();
    remade.put(made, original);
    return made;
  }

  private static NewAttributes like(Attributes original) {
    return new NewAttributes(
        original.mode(),
        original.uid(),
        original.gid(),
        null,
        original.accessed(),
        original.modified());
  }

  private static String reason(FileException refused) {
    return switch (refused.error()) {
      case EXISTS -> "its name now belongs to something other than a regular file";
      case NOT_DIRECTORY -> "part of its path is no longer a directory";
      case TRY_AGAIN -> "its volume is not online";
      case STALE -> "it was removed meanwhile";
      case IO -> "a disk error; see 'events'";
      default -> refused.error().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    };
  }

  private String where() {
    return new VolumePath(volume.name(), path).toString();
  }

  private <R> R ask(FileRequest<R> request) {
    try {
      return files.submit(Caller.SYSTEM, request).join();
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof FileException refused ? refused : failed;
    }
  }
}
