package cairn.fs.operation;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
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
import cairn.fs.format.Restrictions;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.StoredVolume;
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
  /** Sharing fewer new blocks than this is not worth a consistency point. */
  private static final int MIN_BLOCKS_TO_WAIT_FOR = 16;

  private SharingOperations() {}

  static Reply.Linked cloneFile(Context context, FileRequest.CloneFile request) {
    Context origin = context.of(request.source());
    StagedFile source = origin.regularFile(request.source(), Right.READ);
    var create =
        new FileRequest.Create(
            request.handle(),
            request.name(),
            new NewFile.Regular(request.reuse()),
            NewAttributes.NONE);
    Reply.Linked linked = CreateOperation.create(context, create);
    StagedFile file = context.regularFile(linked.file().handle(), Right.WRITE);
    replaceContents(context, file, origin, source);
    Context.require(request.attributes().sizeBytes() == null, FileError.INVALID);
    AttributeOperations.set(context, file, request.attributes());
    return new Reply.Linked(context.attributes(file), linked.directory());
  }

  static Reply.Change cloneContents(Context context, FileRequest.CloneContents request) {
    Context origin = context.of(request.source());
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    Attributes before = context.attributes(file);
    StagedFile source = origin.regularFile(request.source(), Right.READ);
    Long fillBytes = request.fillBytes();
    Context.require(
        fillBytes == null || (before.sizeBytes() == 0 && source.inode().sizeBytes() == fillBytes),
        FileError.MISMATCH);
    replaceContents(context, file, origin, source);
    return context.change(before, file);
  }

  private static void replaceContents(
      Context context, StagedFile file, Context origin, StagedFile source) {
    Inode from = source.inode();
    origin.use(from, AccessArbiter.Kind.READ, 0, from.sizeBytes());
    context.use(
        file.inode(),
        AccessArbiter.Kind.RESIZE,
        0,
        Math.max(from.sizeBytes(), file.inode().sizeBytes()));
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
      file.graft(tree, origin.transaction().view().imageId());
      inode.set(Field.BLOCKS, tree.blocks());
    }
    inode.setFlag(Inode.INLINE_FLAG, from.has(Inode.INLINE_FLAG));
    inode.set(Field.SIZE_BYTES, from.sizeBytes());
    DataOperations.modified(context, file);
  }

  /**
   * Shares the whole blocks of the range if it can, and copies the rest. It also copies where the
   * volume's first shared block would raise what is kept for reserved files.
   */
  static Reply.Written cloneRange(Context context, FileRequest.CloneRange request) {
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    Context origin = context.of(request.source());
    StagedFile source = origin.regularFile(request.source(), Right.READ);
    long from = request.sourceOffsetBytes();
    long to = request.offsetBytes();
    Context.require(from >= 0 && request.lengthBytes() >= 0, FileError.INVALID);
    long length = Math.min(request.lengthBytes(), FileService.MAX_TRANSFER_BYTES);
    long present = Math.clamp(source.inode().sizeBytes() - from, 0, length);
    DataOperations.requireTransfer(to, present);
    origin.use(source.inode(), AccessArbiter.Kind.READ, from, present);
    StoredVolume volume = context.transaction().view().stored();
    boolean shareable =
        volume.owedBlocks(true) == volume.owedBlocks(false)
            && origin.transaction().view().imageId() == 0
            && present >= Blocks.BYTES
            && (from | to) % Blocks.BYTES == 0
            && !source.inode().has(Inode.INLINE_FLAG | Inode.RESERVED_FLAG)
            && !file.inode().has(Inode.RESERVED_FLAG);
    List<Pointer> blocks =
        shareable ? settled(source, from / Blocks.BYTES, present / Blocks.BYTES) : null;
    if (blocks == null) {
      return DataOperations.write(
          context, file, to, DataOperations.copy(context, source, from, length));
    }
    Attributes before = context.attributes(file);
    long whole = (long) blocks.size() * Blocks.BYTES;
    MemorySegment tail = DataOperations.copy(context, source, from + whole, present - whole);
    context.use(file.inode(), AccessArbiter.Kind.WRITE, to, present);
    new Contents(file).share(to / Blocks.BYTES, blocks);
    if (tail.byteSize() > 0) {
      new Contents(file).write(to + whole, tail);
    }
    DataOperations.modified(context, file);
    return DataOperations.written(context, before, file, present);
  }

  /** The pointers of a run. Null if one is lost, or if a few are too new to be shared. */
  private static @Nullable List<Pointer> settled(StagedFile source, long firstFbn, long count) {
    List<Pointer> blocks = new ArrayList<>();
    source.blocks().expect(count);
    for (long fbn = firstFbn; fbn < firstFbn + count; fbn++) {
      Pointer block =
          source.blocks().isHole(fbn) ? Pointer.HOLE : source.blocks().settledBlock(fbn);
      if (block != null && (block.hasBlock() || block.isHole())) {
        blocks.add(block);
      } else if (block != null) {
        return null;
      }
    }
    if (count - blocks.size() >= MIN_BLOCKS_TO_WAIT_FOR) {
      throw new Unsettled();
    }
    return blocks.size() == count ? blocks : null;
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

  /** Whether an inode's blocks may be shared by deduplication. A mirror's qtree is left alone. */
  public static boolean isShareable(Inode inode, Restrictions restrictions) {
    return inode.isVisible()
        && !restrictions.isReadOnly(inode.get(Inode.Small.QTREE))
        && inode.type() == FileType.REGULAR
        && !inode.has(Inode.INLINE_FLAG | Inode.WRITE_IN_PLACE_FLAG | Inode.RESERVED_FLAG);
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
    Restrictions restrictions = context.transaction().view().stored().restrictions();
    return valid && isShareable(context.file(place.inode()).inode(), restrictions)
        ? context.file(place.inode())
        : null;
  }
}
