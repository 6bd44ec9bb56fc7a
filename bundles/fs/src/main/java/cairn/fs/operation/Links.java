package cairn.fs.operation;

import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.volume.StagedFile;
import java.util.ArrayList;
import java.util.List;

/**
 * The way back from a file to its entries: link counts, the primary name in the inode, and the
 * alternate names. A name is a {@link Key} of the file, the directory and the cookie.
 */
final class Links {
  private final Context context;

  Links(Context context) {
    this.context = context;
  }

  /** All the names of a file, the primary one first. */
  List<Key> names(Inode inode) {
    List<Key> names = new ArrayList<>();
    if (!inode.isDirectory() && inode.get(Small.LINKS) > 1) {
      names.addAll(
          alternates().between(Key.lowestWith(inode.number()), Key.highestWith(inode.number())));
    }
    names.addFirst(primary(inode));
    return names;
  }

  /** Gives a new file its first name. */
  void addFirst(Key name) {
    Inode inode = context.file(name.first()).edit();
    setPrimary(inode, name);
    inode.set(Small.LINKS, inode.isDirectory() ? 2 : 1);
    countSubdirectory(inode, name, 1);
  }

  void addAlternate(Key name) {
    count(context.touch(context.file(name.first())), 1);
    context.file(ReservedInodes.ALTERNATE_NAMES).asKeyTreeToFill().add(name);
  }

  void move(Key from, Key to) {
    Inode inode = context.touch(context.file(from.first()));
    if (primary(inode).equals(from)) {
      setPrimary(inode, to);
    } else {
      alternates().remove(from);
      alternates().add(to);
    }
    countSubdirectory(inode, from, -1);
    countSubdirectory(inode, to, 1);
  }

  /** Takes a name away, and with the last one the file. */
  void remove(Key name) {
    StagedFile file = context.file(name.first());
    if (file.inode().isDirectory() || file.inode().get(Small.LINKS) == 1) {
      countSubdirectory(file.inode(), name, -1);
      QtreeOperations.forget(context, file.inode());
      FlagOperations.forget(context, file.inode());
      Acls.forget(context, file.inode());
      Streams.forget(context, file.inode());
      InodeMap.free(context.transaction(), file.inode());
      return;
    }
    Inode inode = context.touch(file);
    count(inode, -1);
    Key alternate = name;
    if (primary(inode).equals(name)) {
      alternate = anyAlternate(inode.number());
      setPrimary(inode, alternate);
    }
    alternates().remove(alternate);
  }

  static Key primary(Inode inode) {
    return new Key(inode.number(), inode.get(Field.PARENT), inode.get(Field.COOKIE));
  }

  private Key anyAlternate(long inode) {
    Key key = alternates().findAny(inode);
    if (key == null) {
      throw new IllegalStateException("inode " + inode + " has fewer names than links");
    }
    return key;
  }

  private static void setPrimary(Inode inode, Key name) {
    inode.set(Field.PARENT, name.second());
    inode.set(Field.COOKIE, name.third());
  }

  /** A directory's ".." counts as a link to its parent. */
  private void countSubdirectory(Inode inode, Key name, int change) {
    if (inode.isDirectory()) {
      count(context.file(name.second()).edit(), change);
    }
  }

  private static void count(Inode inode, int change) {
    inode.set(Small.LINKS, inode.get(Small.LINKS) + change);
  }

  private KeyTree alternates() {
    return new KeyTree(context.file(ReservedInodes.ALTERNATE_NAMES), 0);
  }
}
