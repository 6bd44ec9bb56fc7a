package cairn.fs.operation;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.storage.Qtrees.Qtree;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import java.util.List;

/** The qtrees of a volume. */
public final class QtreeOperations {
  private QtreeOperations() {}

  public static Qtree create(Context context, int id, FileName name) {
    Handle root = context.attributes(context.file(ReservedInodes.ROOT)).handle();
    var request = new FileRequest.Create(root, name, new NewFile.Directory(), NewAttributes.NONE);
    Handle top = CreateOperation.create(context, request).file().handle();
    context.file(top.inode()).edit().set(Inode.Small.QTREE, id);
    context.file(ReservedInodes.QTREES).asKeyTreeToFill().add(new Key(id, top.inode(), 0));
    return new Qtree(id, name.toString(), top);
  }

  public static List<Qtree> list(Context context) {
    return table(context).between(Key.LOWEST, Key.highestWith(Long.MAX_VALUE)).stream()
        .map(key -> describe(context, context.file(key.second()).inode()))
        .toList();
  }

  /** Hears that an inode is being freed, which may be the top of a qtree. */
  static void forget(Context context, Inode inode) {
    int id = inode.get(Inode.Small.QTREE);
    if (id != 0 && inode.get(Inode.Field.PARENT) == ReservedInodes.ROOT) {
      table(context).remove(new Key(id, inode.number(), 0));
    }
  }

  private static Qtree describe(Context context, Inode top) {
    FileName name =
        context.directory(ReservedInodes.ROOT).entryAt(top.get(Inode.Field.COOKIE)).name();
    return new Qtree(top.get(Inode.Small.QTREE), name.toString(), context.attributes(top).handle());
  }

  private static KeyTree table(Context context) {
    return new KeyTree(context.file(ReservedInodes.QTREES), 0);
  }
}
