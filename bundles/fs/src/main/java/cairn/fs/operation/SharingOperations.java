package cairn.fs.operation;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.api.sharing.BlockSharing;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Unsettled;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The operations that point a file at blocks which the volume has already. */
public final class SharingOperations {
  private SharingOperations() {}

  static Reply.Linked cloneFile(Context context, FileRequest.CloneFile request) {
    StagedFile source = context.of(request.source()).regularFile(request.source(), Right.READ);
    Inode from = source.inode();
    var create =
        new FileRequest.Create(
            request.handle(),
            request.name(),
            new NewFile.Regular(request.reuse()),
            NewAttributes.NONE);
    Reply.Linked linked = CreateOperation.create(context, create);
    StagedFile file = context.regularFile(linked.file().handle(), Right.WRITE);
    Inode inode = file.edit();
    inode.body().fill((byte) 0);
    if (from.has(Inode.INLINE_FLAG)) {
      inode.body().copyFrom(from.body());
      file.punch(0, Blocks.END);
      inode.set(Field.BLOCKS, 0);
    } else {
      TreeRoot tree = source.blocks().settledTree();
      if (tree == null) {
        throw new Unsettled();
      }
      file.graft(tree, request.source().snapshotId());
      inode.set(Field.BLOCKS, tree.blocks());
    }
    inode.setFlag(Inode.INLINE_FLAG, from.has(Inode.INLINE_FLAG));
    inode.set(Field.SIZE_BYTES, from.sizeBytes());
    DataOperations.modified(context, file);
    Context.require(request.attributes().sizeBytes() == null, FileError.INVALID);
    AttributeOperations.set(context, file, request.attributes());
    return new Reply.Linked(context.attributes(file), linked.directory());
  }

  /** See {@link BlockSharing#share}. */
  public static List<Boolean> share(Context context, List<BlockSharing.Pair> pairs) {
    // One side after the other, so that neighbours come from disk in one read.
    int count = pairs.size();
    List<BlockSharing.Block> blocks = new ArrayList<>();
    pairs.forEach(pair -> blocks.add(pair.duplicate()));
    pairs.forEach(pair -> blocks.add(pair.original()));
    MemorySegment bytes = MemorySegment.ofArray(new byte[blocks.size() * Blocks.BYTES]);
    List<Boolean> present = read(context, blocks, bytes);
    Set<BlockSharing.Place> replaced = new HashSet<>();
    List<Boolean> done = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      BlockSharing.Pair pair = pairs.get(index);
      BlockSharing.Place place = pair.duplicate().place();
      done.add(
          pair.duplicate().vvbn() != pair.original().vvbn()
              && present.get(index)
              && present.get(count + index)
              && Blocks.slice(bytes, index).mismatch(Blocks.slice(bytes, (long) count + index)) < 0
              && replaced.add(place));
      if (done.getLast()) {
        context.file(place.inode()).share(place.fbn(), Pointer.virtual(pair.original().vvbn(), 1));
      }
    }
    return done;
  }

  /** See {@link BlockSharing#read}. */
  public static List<Boolean> read(
      Context context, List<BlockSharing.Block> blocks, MemorySegment into) {
    List<Boolean> present = new ArrayList<>();
    for (BlockSharing.Block block : blocks) {
      present.add(read(context, block, Blocks.slice(into, present.size())));
    }
    context.transaction().view().requireDeferred();
    return present;
  }

  /** Whether an inode's blocks may be shared by deduplication. */
  public static boolean isShareable(Inode inode) {
    return inode.isVisible()
        && inode.type() == FileType.REGULAR
        && !inode.has(Inode.INLINE_FLAG | Inode.WRITE_IN_PLACE_FLAG);
  }

  /** Asks for a block's bytes, if its place still has it. */
  private static boolean read(Context context, BlockSharing.Block block, MemorySegment into) {
    StagedFile file = shareable(context, block.place());
    Pointer now = file == null ? null : file.blocks().settledBlock(block.place().fbn());
    if (file == null || now == null || !now.hasBlock() || now.address() != block.vvbn()) {
      return false;
    }
    file.blocks().readOrDefer(block.place().fbn(), 0, into);
    return true;
  }

  private static @Nullable StagedFile shareable(Context context, BlockSharing.Place place) {
    boolean valid = place.inode() > 0 && place.inode() < Blocks.END && place.fbn() >= 0;
    return valid && isShareable(context.file(place.inode()).inode())
        ? context.file(place.inode())
        : null;
  }
}
