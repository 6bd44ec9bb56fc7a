package cairn.fs.operation;

import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.IS_DIRECTORY;
import static cairn.fs.operation.Context.require;

import cairn.api.coherence.AccessArbiter;
import cairn.api.coherence.Change;
import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import cairn.fs.volume.StagedFile;
import org.jspecify.annotations.Nullable;

/** The requests that add, remove or move a name of a file that exists. */
final class NameOperations {
  private NameOperations() {}

  static Reply.Linked link(Context context, FileRequest.Link request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    StagedFile file = context.file(request.file());
    NameRules.checkEntry(context, request.name(), EXISTS);
    require(directory.find(request.name(), request.ignoreCase()) == null, EXISTS);
    context.requireRight(directory.file().inode(), Right.WRITE);
    Inode inode = file.inode();
    require(!inode.isDirectory(), IS_DIRECTORY);
    require(!isStream(inode) && !isStream(directory.file().inode()), INVALID);
    requireSameQtree(inode, directory);
    require(inode.get(Inode.Small.LINKS) < FileService.MAX_LINKS, FileError.TOO_MANY_LINKS);
    Attributes before = context.attributes(directory.file());
    long cookie = directory.add(request.name(), inode.number(), inode.type());
    new Links(context).addAlternate(new Key(inode.number(), directory.number(), cookie));
    context.touchContents(directory.file());
    context
        .transaction()
        .note(
            new Change.Added(
                new Change.Entry(directory.number(), request.name(), inode.number(), false)));
    return new Reply.Linked(context.attributes(file), context.change(before, directory.file()));
  }

  static Reply.Change remove(Context context, FileRequest.Remove request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    DirectoryEntry entry = existing(context, directory, request.name(), request.expected());
    Attributes before = context.attributes(directory.file());
    context.transaction().markDeletion();
    if (entry.type() != FileType.DIRECTORY && context.isLost(entry.inode())) {
      checkRemovalOfLost(context, directory, request.directory());
      Fences.checkLost(context, entry.inode());
    } else {
      checkRemoval(context, directory, entry);
      checkVictim(context, entry, request.directory());
      context.use(context.file(entry.inode()).inode(), AccessArbiter.Kind.REMOVE);
      new Links(context).remove(name(directory, entry));
    }
    context.transaction().note(new Change.Removed(describe(directory, entry.name(), entry)));
    directory.remove(entry);
    context.touchContents(directory.file());
    return context.change(before, directory.file());
  }

  static Reply.Renamed rename(Context context, FileRequest.Rename request) {
    Directory from = context.directory(request.handle(), Right.EXECUTE);
    Directory to = context.directory(request.toDirectory(), Right.EXECUTE);
    NameRules.checkEntry(context, request.toName(), INVALID);
    DirectoryEntry entry = existing(context, from, request.name(), request.expected());
    DirectoryEntry victim = victim(from, entry, to, request);
    Attributes fromBefore = context.attributes(from.file());
    Attributes toBefore = context.attributes(to.file());
    if (victim == null || victim.inode() != entry.inode()) {
      checkMove(context, from, to, entry);
      Inode moved = context.file(entry.inode()).inode();
      context.use(moved, AccessArbiter.Kind.RENAME);
      if (moved.isDirectory()) {
        context.use(moved, AccessArbiter.Kind.MOVE_TREE);
      }
      var links = new Links(context);
      long cookie;
      if (victim == null) {
        cookie = to.add(request.toName(), entry.inode(), entry.type());
      } else {
        checkRemoval(context, to, victim);
        checkVictim(context, victim, entry.type() == FileType.DIRECTORY);
        context.use(context.file(victim.inode()).inode(), AccessArbiter.Kind.REMOVE);
        context.transaction().note(new Change.Removed(describe(to, victim.name(), victim)));
        links.remove(name(to, victim));
        cookie = takeName(to, victim, request.toName(), entry);
      }
      links.move(name(from, entry), new Key(entry.inode(), to.number(), cookie));
      from.remove(entry);
      context.touchContents(from.file());
      context.touchContents(to.file());
      context
          .transaction()
          .note(
              new Change.Renamed(
                  describe(from, entry.name(), entry), describe(to, request.toName(), entry)));
    }
    return new Reply.Renamed(
        context.change(fromBefore, from.file()), context.change(toBefore, to.file()));
  }

  private static DirectoryEntry existing(
      Context context, Directory directory, FileName name, @Nullable Handle expected) {
    NameRules.checkEntry(context, name, INVALID);
    DirectoryEntry entry = directory.find(name);
    if (entry == null) {
      throw new FileException(FileError.NOT_FOUND);
    }
    require(
        expected == null
            || (expected.inode() == entry.inode()
                && context.file(entry.inode()).inode().get(Inode.Field.GENERATION)
                    == expected.generation()),
        FileError.MISMATCH);
    return entry;
  }

  /** The entry that has the new name. One that is only changing its own case has none. */
  private static @Nullable DirectoryEntry victim(
      Directory from, DirectoryEntry entry, Directory to, FileRequest.Rename request) {
    DirectoryEntry victim = to.find(request.toName(), request.ignoreCase());
    if (victim != null && from.number() == to.number() && victim.cookie() == entry.cookie()) {
      return victim.name().equals(request.toName()) ? victim : null;
    }
    require(victim == null || request.replace(), EXISTS);
    return victim;
  }

  /** Gives a victim's entry to another file, spelt as asked, and returns its cookie. */
  private static long takeName(
      Directory to, DirectoryEntry victim, FileName name, DirectoryEntry moved) {
    if (victim.name().equals(name)) {
      to.repoint(victim, moved.inode(), moved.type());
      return victim.cookie();
    }
    long cookie = to.add(name, moved.inode(), moved.type());
    to.remove(victim);
    return cookie;
  }

  private static Change.Entry describe(Directory directory, FileName name, DirectoryEntry entry) {
    return new Change.Entry(
        directory.number(), name, entry.inode(), entry.type() == FileType.DIRECTORY);
  }

  private static boolean isStream(Inode inode) {
    return inode.has(Inode.STREAM_FLAG);
  }

  /**
   * Frees the name of a lost inode for a restored copy. The inode's number stays taken. A
   * directory's name stays too, since nothing says that it is empty.
   */
  private static void checkRemovalOfLost(
      Context context, Directory directory, boolean asDirectory) {
    Inode parent = directory.file().inode();
    context.requireRight(parent, Right.WRITE);
    require(Permissions.actsAsOwner(context.caller(), parent), FileError.NOT_OWNER);
    require(!asDirectory, FileError.NOT_DIRECTORY);
  }

  private static void checkRemoval(Context context, Directory directory, DirectoryEntry entry) {
    FileError refusal =
        context
            .rights()
            .refusesRemoval(directory.file().inode(), context.file(entry.inode()).inode());
    if (refusal != null) {
      throw new FileException(refusal);
    }
  }

  private static void checkVictim(Context context, DirectoryEntry entry, boolean directory) {
    if (directory) {
      require(entry.type() == FileType.DIRECTORY, FileError.NOT_DIRECTORY);
      require(context.directory(entry.inode()).isEmpty(), FileError.NOT_EMPTY);
    } else {
      require(entry.type() != FileType.DIRECTORY, IS_DIRECTORY);
    }
  }

  private static void checkMove(
      Context context, Directory from, Directory to, DirectoryEntry entry) {
    checkRemoval(context, from, entry);
    require(
        context.rights().allowsAdding(to.file().inode(), entry.type() == FileType.DIRECTORY),
        FileError.ACCESS_DENIED);
    if (from.number() == to.number()) {
      return;
    }
    require(!isStream(from.file().inode()) && !isStream(to.file().inode()), INVALID);
    requireSameQtree(from.file().inode(), to);
    requireSameQtree(context.file(entry.inode()).inode(), to);
    if (entry.type() != FileType.DIRECTORY) {
      return;
    }
    for (long above = to.number(); above != ReservedInodes.ROOT; ) {
      require(above != entry.inode(), INVALID);
      above = context.transaction().view().inode(above).get(Inode.Field.PARENT);
    }
    Inode moved = context.file(entry.inode()).inode();
    if (!context.rights().isGranted(moved, AccessMask.DELETE)) {
      context.requireRight(moved, Right.WRITE);
    }
  }

  private static void requireSameQtree(Inode inode, Directory directory) {
    int qtree = directory.file().inode().get(Inode.Small.QTREE);
    require(inode.get(Inode.Small.QTREE) == qtree, FileError.CROSS_DEVICE);
  }

  private static Key name(Directory directory, DirectoryEntry entry) {
    return new Key(entry.inode(), directory.number(), entry.cookie());
  }
}
