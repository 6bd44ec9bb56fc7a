package cairn.fs.operation;

import static cairn.api.fs.FileError.EXISTS;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.IS_DIRECTORY;
import static cairn.fs.operation.Context.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import cairn.fs.volume.StagedFile;

/** The requests that add, remove or move a name of a file that exists. */
final class NameOperations {
  private NameOperations() {}

  static Reply.Linked link(Context context, FileRequest.Link request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    StagedFile file = context.file(request.file());
    NameRules.checkEntry(context, request.name(), EXISTS);
    require(directory.find(request.name()) == null, EXISTS);
    context.requireRight(directory.file().inode(), Right.WRITE);
    Inode inode = file.inode();
    require(!inode.isDirectory(), IS_DIRECTORY);
    requireSameQtree(inode, directory);
    require(inode.get(Inode.Small.LINKS) < FileService.MAX_LINKS, FileError.TOO_MANY_LINKS);
    Attributes before = context.attributes(directory.file());
    long cookie = directory.add(request.name(), inode.number(), inode.type());
    new Links(context).addAlternate(new Key(inode.number(), directory.number(), cookie));
    context.touchContents(directory.file());
    return new Reply.Linked(context.attributes(file), context.change(before, directory.file()));
  }

  static Reply.Change remove(Context context, FileRequest.Remove request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    DirectoryEntry entry = existing(context, directory, request.name());
    Attributes before = context.attributes(directory.file());
    context.transaction().markDeletion();
    if (entry.type() != FileType.DIRECTORY && isLost(context, entry)) {
      checkRemovalOfLost(context, directory, request.directory());
    } else {
      checkRemoval(context, directory, entry);
      checkVictim(context, entry, request.directory());
      new Links(context).remove(name(directory, entry));
    }
    directory.remove(entry);
    context.touchContents(directory.file());
    return context.change(before, directory.file());
  }

  static Reply.Renamed rename(Context context, FileRequest.Rename request) {
    Directory from = context.directory(request.handle(), Right.EXECUTE);
    Directory to = context.directory(request.toDirectory(), Right.EXECUTE);
    NameRules.checkEntry(context, request.toName(), INVALID);
    DirectoryEntry entry = existing(context, from, request.name());
    DirectoryEntry victim = to.find(request.toName());
    Attributes fromBefore = context.attributes(from.file());
    Attributes toBefore = context.attributes(to.file());
    if (victim == null || victim.inode() != entry.inode()) {
      checkMove(context, from, to, entry);
      var links = new Links(context);
      long cookie;
      if (victim == null) {
        cookie = to.add(request.toName(), entry.inode(), entry.type());
      } else {
        checkRemoval(context, to, victim);
        checkVictim(context, victim, entry.type() == FileType.DIRECTORY);
        links.remove(name(to, victim));
        to.repoint(victim, entry.inode(), entry.type());
        cookie = victim.cookie();
      }
      links.move(name(from, entry), new Key(entry.inode(), to.number(), cookie));
      from.remove(entry);
      context.touchContents(from.file());
      context.touchContents(to.file());
    }
    return new Reply.Renamed(
        context.change(fromBefore, from.file()), context.change(toBefore, to.file()));
  }

  private static DirectoryEntry existing(Context context, Directory directory, FileName name) {
    NameRules.checkEntry(context, name, INVALID);
    DirectoryEntry entry = directory.find(name);
    if (entry == null) {
      throw new FileException(FileError.NOT_FOUND);
    }
    return entry;
  }

  private static boolean isLost(Context context, DirectoryEntry entry) {
    try {
      context.file(entry.inode()).inode();
      return false;
    } catch (DamagedException _) {
      return true;
    }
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
    Inode parent = directory.file().inode();
    context.requireRight(parent, Right.WRITE);
    Inode inode = context.file(entry.inode()).inode();
    require(Permissions.allowsRemoval(context.caller(), parent, inode), FileError.NOT_OWNER);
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
    context.requireRight(to.file().inode(), Right.WRITE);
    if (from.number() == to.number()) {
      return;
    }
    requireSameQtree(from.file().inode(), to);
    requireSameQtree(context.file(entry.inode()).inode(), to);
    if (entry.type() != FileType.DIRECTORY) {
      return;
    }
    for (long above = to.number(); above != ReservedInodes.ROOT; ) {
      require(above != entry.inode(), INVALID);
      above = context.transaction().view().inode(above).get(Inode.Field.PARENT);
    }
    context.requireRight(context.file(entry.inode()).inode(), Right.WRITE);
  }

  private static void requireSameQtree(Inode inode, Directory directory) {
    int qtree = directory.file().inode().get(Inode.Small.QTREE);
    require(inode.get(Inode.Small.QTREE) == qtree, FileError.CROSS_DEVICE);
  }

  private static Key name(Directory directory, DirectoryEntry entry) {
    return new Key(entry.inode(), directory.number(), entry.cookie());
  }
}
