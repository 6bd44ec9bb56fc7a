package cairn.fs.operation;

import static cairn.api.fs.FileError.FILE_TOO_LARGE;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileService.MAX_FILE_BYTES;
import static cairn.api.fs.FileService.MAX_TRANSFER_BYTES;
import static cairn.fs.operation.Context.require;

import cairn.api.coherence.AccessArbiter;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.volume.StagedFile;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** The requests that read or change a file's bytes. */
final class DataOperations {
  private DataOperations() {}

  static Reply.Data read(Context context, FileRequest.Read request) {
    StagedFile file = context.regularFile(request.handle(), Right.READ);
    long offset = request.offsetBytes();
    require(offset >= 0 && request.into().remaining() <= MAX_TRANSFER_BYTES, INVALID);
    context.use(file.inode(), AccessArbiter.Kind.READ, offset, request.into().remaining());
    long left = file.inode().sizeBytes() - offset;
    int length = Math.clamp(left, 0, request.into().remaining());
    if (length > 0) {
      new Contents(file).read(offset, MemorySegment.ofBuffer(request.into()).asSlice(0, length));
    }
    return new Reply.Data(context.attributes(file), length, length >= left);
  }

  static Reply.Target readLink(Context context, FileRequest.ReadLink request) {
    StagedFile file = context.file(request.handle());
    require(file.inode().type() == FileType.SYMBOLIC_LINK, INVALID);
    MemorySegment target = copy(context, file, 0, file.inode().sizeBytes());
    return new Reply.Target(context.attributes(file), target.toArray(ValueLayout.JAVA_BYTE));
  }

  static Reply.Written write(Context context, FileRequest.Write request) {
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    return write(context, file, request.offsetBytes(), MemorySegment.ofBuffer(request.data()));
  }

  static Reply.Written commit(Context context, FileRequest.Commit request) {
    StagedFile file = context.file(request.handle());
    Context.requireRegular(file.inode());
    return written(context, context.attributes(file), file, 0);
  }

  static Reply.Compared compareAndWrite(Context context, FileRequest.CompareAndWrite request) {
    context.regularFile(request.handle(), Right.READ);
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    MemorySegment expected = MemorySegment.ofBuffer(request.expected());
    MemorySegment data = MemorySegment.ofBuffer(request.data());
    require(expected.byteSize() == data.byteSize(), INVALID);
    requireTransfer(request.offsetBytes(), data.byteSize());
    context.use(file.inode(), AccessArbiter.Kind.READ, request.offsetBytes(), data.byteSize());
    long difference =
        expected.mismatch(copy(context, file, request.offsetBytes(), expected.byteSize()));
    Reply.Change change =
        difference < 0
            ? write(context, file, request.offsetBytes(), data).file()
            : context.change(context.attributes(file), file);
    return new Reply.Compared(change, (int) difference);
  }

  static Reply.Written allocate(Context context, FileRequest.Allocate request) {
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    requireRange(request.offsetBytes(), request.lengthBytes());
    Attributes before = context.attributes(file);
    long length = Math.min(request.lengthBytes(), MAX_TRANSFER_BYTES);
    if (length > 0) {
      context.use(file.inode(), AccessArbiter.Kind.WRITE, request.offsetBytes(), length);
      new Contents(file).allocate(request.offsetBytes(), request.offsetBytes() + length);
      modified(context, file);
    }
    return written(context, before, file, length);
  }

  static Reply.Change punch(Context context, FileRequest.Punch request) {
    StagedFile file = context.regularFile(request.handle(), Right.WRITE);
    long offset = request.offsetBytes();
    require(offset >= 0 && request.lengthBytes() >= 0, INVALID);
    Attributes before = context.attributes(file);
    long length = Math.min(request.lengthBytes(), before.sizeBytes() - offset);
    if (length > 0) {
      boolean cutsBlock = Blocks.covering(offset) < (offset + length) / Blocks.BYTES;
      if (cutsBlock || !context.transaction().view().stored().mayKeepOldBlocks()) {
        context.transaction().markDeletion();
      }
      context.use(file.inode(), AccessArbiter.Kind.WRITE, offset, length);
      new Contents(file).zero(offset, offset + length);
      modified(context, file);
    }
    return context.change(before, file);
  }

  static Long seek(Context context, FileRequest.Seek request) {
    StagedFile file = context.regularFile(request.handle(), Right.READ);
    require(request.offsetBytes() >= 0, INVALID);
    context.use(file.inode(), AccessArbiter.Kind.STAT);
    return new Contents(file).seek(request.offsetBytes(), request.hole());
  }

  /** Records that the caller has changed a file's bytes. */
  static void modified(Context context, StagedFile file) {
    Inode inode = context.touchContents(file);
    if (!Permissions.isRoot(context.caller())) {
      Permissions.dropPrivileges(inode);
    }
  }

  static Reply.Written write(Context context, StagedFile file, long offset, MemorySegment data) {
    requireTransfer(offset, data.byteSize());
    Attributes before = context.attributes(file);
    if (data.byteSize() > 0) {
      context.use(file.inode(), AccessArbiter.Kind.WRITE, offset, data.byteSize());
      new Contents(file).write(offset, data);
      modified(context, file);
    }
    return written(context, before, file, data.byteSize());
  }

  /** The bytes of a range, as far as the file reaches. */
  static MemorySegment copy(Context context, StagedFile file, long offset, long length) {
    int present = Math.clamp(file.inode().sizeBytes() - offset, 0, (int) length);
    MemorySegment bytes = MemorySegment.ofArray(new byte[present]);
    if (present > 0) {
      new Contents(file).read(offset, bytes);
      context.transaction().view().requireDeferred();
    }
    return bytes;
  }

  static Reply.Written written(Context context, Attributes before, StagedFile file, long length) {
    return new Reply.Written(
        context.change(before, file), length, context.surroundings().writeVerifier());
  }

  static void requireTransfer(long offset, long length) {
    require(length <= MAX_TRANSFER_BYTES, INVALID);
    requireRange(offset, length);
  }

  private static void requireRange(long offset, long length) {
    require(offset >= 0 && length >= 0, INVALID);
    require(offset <= MAX_FILE_BYTES - length, FILE_TOO_LARGE);
  }
}
