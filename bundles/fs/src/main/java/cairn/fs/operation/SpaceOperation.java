package cairn.fs.operation;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Usage;
import cairn.fs.format.UsageKey;
import cairn.fs.volume.VolumeView;

/** How much room the caller has at a file: the volume's, or a quota's if that leaves less. */
final class SpaceOperation {
  private record Room(long total, long available) {
    Room within(long limit, long used) {
      long left = Math.max(0, limit - used);
      return limit > 0 && left <= available ? new Room(limit, left) : this;
    }
  }

  private SpaceOperation() {}

  static Reply.Space space(Context context, FileRequest.GetSpace request) {
    Inode inode = context.file(request.handle()).inode();
    return space(context, inode, context.attributes(inode));
  }

  static Reply.Space space(Context context, Inode inode, Attributes attributes) {
    VolumeView view = context.transaction().view();
    long size = view.label().sizeBlocks();
    long available = Math.clamp(view.leftBlocks(), 0, context.surroundings().availableBlocks());
    var blocks = new Room(size, available);
    var files = new Room(view.files() + available * Inode.PER_BLOCK, available * Inode.PER_BLOCK);
    int qtree = inode.get(Inode.Small.QTREE);
    for (long key : UsageKey.of(qtree, context.caller().uid(), context.caller().gid())) {
      Usage limit = view.stored().limits().get(key);
      if (limit != null) {
        Usage used = view.storedUsage(key).plus(view.pendingUsage(key));
        blocks = blocks.within(limit.blocks(), used.blocks());
        files = files.within(limit.files(), used.files());
      }
    }
    return new Reply.Space(
        attributes,
        blocks.total() * Blocks.BYTES,
        blocks.available() * Blocks.BYTES,
        files.total(),
        files.available());
  }
}
