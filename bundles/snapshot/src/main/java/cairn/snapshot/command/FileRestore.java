package cairn.snapshot.command;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.api.fs.VolumePath;
import cairn.api.shell.CommandException;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.VolumeInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;

/**
 * Puts one file back by sharing its blocks with a snapshot. The contents and attributes change in
 * one step, and a live file of that name keeps its inode, so clients keep their handles. Its named
 * streams follow one by one.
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
      makeWay(directory, file);
      var clone =
          new FileRequest.CloneFile(directory, path.getLast(), file.handle(), true, like(file));
      Attributes restored = ask(clone).file();
      if (file.flags().contains(FileFlag.LUN) && !restored.flags().contains(FileFlag.LUN)) {
        Set<FileFlag> flags = Set.of(FileFlag.LUN, FileFlag.WRITE_IN_PLACE);
        ask(new FileRequest.SetFlags(restored.handle(), flags, Set.of()));
      }
      if (hasStreams(file) || hasStreams(restored)) {
        restoreStreams(file, restored);
        remade.put(restored.handle(), file);
      }
      // Gaining an entry or a stream has changed their times.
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

  /**
   * If the name has gone to another file, that one's other names must keep their contents, and its
   * streams must not come under the restored permissions.
   */
  private void makeWay(Handle directory, Attributes original) throws CommandException {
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
    if (!same && live.type() == FileType.REGULAR && hasStreams(live)) {
      Handle streams = ask(new FileRequest.Streams(live.handle(), false)).handle();
      streams(live).keySet().forEach(name -> ask(new FileRequest.Remove(streams, name, false)));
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

  private void restoreStreams(Attributes original, Attributes live) {
    Handle directory = ask(new FileRequest.Streams(live.handle(), true)).handle();
    Map<FileName, Handle> wanted = streams(original);
    for (FileName name : streams(live).keySet()) {
      if (!wanted.containsKey(name)) {
        ask(new FileRequest.Remove(directory, name, false));
      }
    }
    wanted.forEach(
        (name, stream) ->
            ask(new FileRequest.CloneFile(directory, name, stream, true, NewAttributes.NONE)));
  }

  private Map<FileName, Handle> streams(Attributes file) {
    Map<FileName, Handle> streams = new HashMap<>();
    if (hasStreams(file)) {
      Handle directory = ask(new FileRequest.Streams(file.handle(), false)).handle();
      var list = new FileRequest.ReadDirectory(directory, 0, Integer.MAX_VALUE, false);
      for (Reply.Entry entry : ask(list).entries()) {
        if (entry.type() == FileType.REGULAR) {
          var lookup = new FileRequest.Lookup(directory, entry.name(), false);
          streams.put(entry.name(), ask(lookup).file().handle());
        }
      }
    }
    return streams;
  }

  private static boolean hasStreams(Attributes file) {
    return file.traits().contains(Trait.HAS_STREAMS);
  }

  private NewAttributes like(Attributes original) {
    Acl acl = ask(new FileRequest.GetAcl(original.handle())).acl();
    return NewAttributes.NONE
        .withMode(original.mode())
        .withOwner(original.uid(), original.gid())
        .withTimes(original.accessed(), original.modified())
        .withOtherTimes(original.created(), null)
        .withDosAttributes(original.dosAttributes())
        .withAcl(acl == null ? Acl.ABSENT : acl);
  }

  private static String reason(FileException refused) {
    return switch (refused.error()) {
      case EXISTS -> "its name now belongs to something other than a regular file";
      case NOT_DIRECTORY -> "part of its path is no longer a directory";
      case TRY_AGAIN -> "its volume is not online";
      case STALE -> "it was removed meanwhile";
      case ACCESS_DENIED -> String.valueOf(refused.getMessage());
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
