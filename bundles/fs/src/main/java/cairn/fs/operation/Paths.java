package cairn.fs.operation;

import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import java.util.ArrayDeque;
import java.util.List;

/** From an inode to its paths, by way of the names that inodes keep. */
public final class Paths {
  private Paths() {}

  /** The paths from {@code /vol/NAME}, the primary one first; none if it is not a file. */
  public static List<String> of(Context context, long number) {
    if (number <= 0 || number >= Blocks.END || !context.file(number).inode().isVisible()) {
      return List.of();
    }
    Inode inode = context.file(number).inode();
    return new Links(context).names(inode).stream().map(name -> path(context, name)).toList();
  }

  private static String path(Context context, Key last) {
    var parts = new ArrayDeque<String>();
    for (Key name = last; name.first() != ReservedInodes.ROOT; ) {
      parts.addFirst(context.directory(name.second()).entryAt(name.third()).name().toString());
      name = Links.primary(context.file(name.second()).inode());
    }
    parts.addFirst("/vol/" + context.transaction().view().label().name());
    return String.join("/", parts);
  }
}
