package cairn.smb.fsctl;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.open.FileClient;
import cairn.smb.open.Futures;
import cairn.smb.wire.NtStatus;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * Copies between two files, durably. Blocks are shared where the file system can do that for one
 * caller; otherwise, as between volumes, each side is asked by its own open.
 */
record Copier(FileClient reader, Handle source, FileClient writer, Handle target) {
  private static final int PIECE_BYTES = FileService.MAX_TRANSFER_BYTES;

  /** So many pieces are shared at once, and so wait for one flush of the log. */
  private static final int PIECES_AT_ONCE = 32;

  private record Piece(long from, long to, int bytes) {}

  /** Copies a range, which the source must have. The two ranges of one piece may overlap. */
  CompletableFuture<Void> copy(long from, long to, long bytes, BooleanSupplier cancelled) {
    var done = new AtomicLong();
    return writer.repeat(
        () -> {
          require(!cancelled.getAsBoolean(), NtStatus.CANCELLED);
          List<Piece> pieces = new ArrayList<>();
          while (done.get() < bytes && pieces.size() < PIECES_AT_ONCE) {
            int length = (int) Math.min(PIECE_BYTES, bytes - done.get());
            long at = done.getAndAdd(length);
            pieces.add(new Piece(from + at, to + at, length));
          }
          return copy(pieces).thenApply(_ -> done.get() < bytes);
        });
  }

  private CompletableFuture<Void> copy(List<Piece> pieces) {
    List<Piece> unshared = new ArrayList<>();
    CompletableFuture<?>[] sharing =
        pieces.stream()
            .map(piece -> share(piece).thenAccept(shared -> note(shared, piece, unshared)))
            .toArray(CompletableFuture<?>[]::new);
    return CompletableFuture.allOf(sharing).thenCompose(_ -> writer.each(unshared, this::transfer));
  }

  private static void note(Optional<Reply.Written> shared, Piece piece, List<Piece> unshared) {
    if (shared.isEmpty()) {
      unshared.add(piece);
    } else {
      require(shared.get().lengthBytes() == piece.bytes(), NtStatus.INVALID_VIEW_SIZE);
    }
  }

  private CompletableFuture<Optional<Reply.Written>> share(Piece piece) {
    return Futures.unless(
        writer.ask(
            new FileRequest.CloneRange(target, piece.to(), source, piece.from(), piece.bytes())),
        FileError.CROSS_DEVICE,
        FileError.ACCESS_DENIED,
        FileError.SHARING_VIOLATION,
        FileError.LOCKED);
  }

  private CompletableFuture<?> transfer(Piece piece) {
    ByteBuffer bytes = ByteBuffer.allocate(piece.bytes());
    return reader
        .ask(new FileRequest.Read(source, piece.from(), bytes))
        .thenCompose(
            data -> {
              require(data.lengthBytes() == piece.bytes(), NtStatus.INVALID_VIEW_SIZE);
              return writer.ask(new FileRequest.Write(target, piece.to(), bytes, true));
            });
  }
}
