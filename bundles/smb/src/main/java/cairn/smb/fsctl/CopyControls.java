package cairn.smb.fsctl;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileException;
import cairn.smb.call.Control;
import cairn.smb.call.Handler;
import cairn.smb.call.HandlerTable;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.create.AppleExtension;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Server-side copies: MS-SMB2 3.3.5.15.5 and 3.3.5.15.6, and MS-FSCC 2.3.7. */
public record CopyControls(Opens opens) {
  private static final int REQUEST_RESUME_KEY = 0x0014_0078;
  private static final int COPY_CHUNK = 0x0014_40F2;
  private static final int COPY_CHUNK_WRITE = 0x0014_80F2;
  private static final int DUPLICATE_EXTENTS = 0x0009_8344;

  private static final int KEY_BYTES = 24;
  private static final int RESULT_BYTES = 12;
  private static final int MAX_CHUNKS = 256;
  private static final int MAX_CHUNK_BYTES = 1 << 20;
  private static final int MAX_TOTAL_BYTES = 16 << 20;

  private record Chunk(long from, long to, long bytes) {}

  public void register(HandlerTable table) {
    table
        .control(REQUEST_RESUME_KEY, this::key)
        .control(COPY_CHUNK, this::chunks)
        .control(COPY_CHUNK_WRITE, this::chunks)
        .control(DUPLICATE_EXTENTS, this::duplicate);
  }

  /** The key is the FileId, which is of use only in the session that has it. */
  private CompletableFuture<?> key(SmbRequest request, Control control) {
    require(control.maxOutputBytes() >= KEY_BYTES + Long.BYTES, NtStatus.INVALID_PARAMETER);
    opens.find(request, control.file()).id().writeTo(control.output());
    control.output().writeZero(KEY_BYTES - FileId.BYTES + Long.BYTES);
    return Handler.DONE;
  }

  private CompletableFuture<?> chunks(SmbRequest request, Control control) {
    Open target = opens.find(request, control.file());
    require(control.maxOutputBytes() >= RESULT_BYTES, NtStatus.INVALID_PARAMETER);
    ByteBuf input = control.input().slice();
    List<Chunk> chunks = readChunks(input);
    if (chunks == null) {
      control.output().writeIntLE(MAX_CHUNKS).writeIntLE(MAX_CHUNK_BYTES);
      control.output().writeIntLE(MAX_TOTAL_BYTES);
      request.status(NtStatus.INVALID_PARAMETER);
      return Handler.DONE;
    }
    Open source = source(request, input, NtStatus.OBJECT_NAME_NOT_FOUND);
    require(input.getLongLE(FileId.BYTES) == 0, NtStatus.OBJECT_NAME_NOT_FOUND);
    target.requireAll(control.code() == COPY_CHUNK ? AccessMask.READ_DATA : 0);
    var copy = new Copy(opens, request, source, target);
    if (chunks.isEmpty() && AppleExtension.isNegotiated(request.connection())) {
      return copy.whole()
          .thenAccept(bytes -> control.output().writeZero(8).writeIntLE(bytes.intValue()));
    }
    List<Chunk> copied = new ArrayList<>();
    return opens
        .client(request)
        .each(
            chunks,
            chunk ->
                copy.range(chunk.from(), chunk.to(), chunk.bytes())
                    .thenRun(() -> copied.add(chunk)))
        .handle((_, failure) -> report(request, control, copied, failure));
  }

  /** A copy that fails halfway still says how far it came. */
  private static ByteBuf report(
      SmbRequest request, Control control, List<Chunk> copied, @Nullable Throwable failure) {
    if (failure != null) {
      request.status(
          switch (Futures.cause(failure)) {
            case SmbException refusal -> refusal.status();
            case FileException refusal -> NtStatus.of(refusal.error());
            case Throwable other -> throw new CompletionException(other);
          });
    }
    return control.output().writeLongLE(copied.size()).writeIntLE((int) totalBytes(copied));
  }

  private CompletableFuture<?> duplicate(SmbRequest request, Control control) {
    Open target = opens.find(request, control.file());
    ByteBuf input = control.input().slice();
    Open source = source(request, input, NtStatus.INVALID_HANDLE);
    long from = input.getLongLE(16);
    long to = input.getLongLE(24);
    long bytes = input.getLongLE(32);
    require((from | to | bytes) >= 0, NtStatus.INVALID_PARAMETER);
    require(source.file().volumeId() == target.file().volumeId(), NtStatus.INVALID_HANDLE);
    require(
        !source.file().equals(target.file()) || Math.abs(from - to) >= bytes,
        NtStatus.NOT_SUPPORTED);
    var copy = new Copy(opens, request, source, target);
    if (bytes > MAX_TOTAL_BYTES) {
      request.goAsync();
    }
    FileClient client = opens.client(request);
    return roomBytes(client, target, to, bytes)
        .thenCombine(roomBytes(client, source, from, bytes), Math::min)
        .thenCompose(length -> copy.range(from, to, length));
  }

  /** How much of a range a file has. Windows asks for whole clusters, also at the file's end. */
  private static CompletableFuture<Long> roomBytes(
      FileClient client, Open open, long at, long bytes) {
    return client
        .attributes(open.file())
        .thenApply(
            file -> {
              require(
                  bytes <= FileFacts.wholeClusters(file.sizeBytes()) - at, NtStatus.NOT_SUPPORTED);
              return Math.clamp(file.sizeBytes() - at, 0, bytes);
            });
  }

  private Open source(SmbRequest request, ByteBuf input, NtStatus otherwise) {
    Open source = opens.get(FileId.at(input, 0));
    SmbTree tree = source == null ? null : source.tree();
    if (source == null || tree == null || !request.mayReach(tree)) {
      throw new SmbException(otherwise);
    }
    return source;
  }

  /** Null if they are beyond the limits. */
  private static @Nullable List<Chunk> readChunks(ByteBuf input) {
    long count = input.skipBytes(KEY_BYTES).readUnsignedIntLE();
    input.skipBytes(Integer.BYTES);
    List<Chunk> chunks = new ArrayList<>();
    while (count <= MAX_CHUNKS && chunks.size() < count) {
      chunks.add(new Chunk(input.readLongLE(), input.readLongLE(), input.readUnsignedIntLE()));
      input.skipBytes(Integer.BYTES);
    }
    boolean allowed =
        count <= MAX_CHUNKS
            && totalBytes(chunks) <= MAX_TOTAL_BYTES
            && chunks.stream().allMatch(one -> one.bytes() > 0 && one.bytes() <= MAX_CHUNK_BYTES);
    return allowed ? chunks : null;
  }

  private static long totalBytes(List<Chunk> chunks) {
    return chunks.stream().mapToLong(Chunk::bytes).sum();
  }
}
