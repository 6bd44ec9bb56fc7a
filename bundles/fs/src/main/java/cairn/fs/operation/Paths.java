package cairn.fs.operation;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.fs.directory.Directory;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.tree.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** From an inode to its paths, by way of the names that inodes keep. */
public final class Paths {
  private Paths() {}

  /**
   * The paths from {@code /vol/NAME}, the primary one first; none if it is not a file. Those of an
   * ACL are its file's.
   */
  public static List<String> of(Context context, long number) {
    if (number <= 0 || number >= Blocks.END) {
      return List.of();
    }
    Inode inode = context.file(number).inode();
    if (inode.isAcl()) {
      long parent = inode.get(Inode.Field.PARENT);
      boolean claimed = context.file(parent).inode().get(Inode.Field.ACL) == number;
      return claimed ? of(context, parent) : List.of();
    }
    if (!inode.isVisible()) {
      return List.of();
    }
    Inode file = Streams.fileOf(context, inode);
    String stream =
        !inode.has(Inode.STREAM_FLAG)
            ? ""
            : ":" + (inode.isDirectory() ? "" : step(context, Links.primary(inode)).name());
    return new Links(context)
        .names(file).stream().map(name -> path(context, name) + stream).toList();
  }

  static Reply.Location locate(Context context, FileRequest.Locate request) {
    Inode file = Streams.fileOf(context, context.file(request.handle()).inode());
    return new Reply.Location(steps(context, Links.primary(file)));
  }

  private static String path(Context context, Key last) {
    String below =
        steps(context, last).stream().map(step -> "/" + step.name()).collect(Collectors.joining());
    return "/vol/" + context.transaction().view().label().name() + below;
  }

  private static List<Reply.Step> steps(Context context, Key last) {
    List<Reply.Step> steps = new ArrayList<>();
    for (Key name = last; name.first() != ReservedInodes.ROOT; ) {
      steps.add(step(context, name));
      name = Links.primary(context.file(name.second()).inode());
    }
    return List.copyOf(steps.reversed());
  }

  private static Reply.Step step(Context context, Key name) {
    Directory directory = context.directory(name.second());
    return new Reply.Step(
        context.attributes(directory.file()).handle(), directory.entryAt(name.third()).name());
  }
}
