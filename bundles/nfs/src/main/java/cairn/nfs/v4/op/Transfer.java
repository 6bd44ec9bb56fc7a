package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A range of the saved file that the current one is to have too, as COPY and CLONE name it. Its
 * blocks are shared where that is possible, and it is durable when it is done.
 *
 * @param countBytes 0 for all that follows the offset
 */
record Transfer(
    StateId sourceId,
    StateId targetId,
    long sourceOffsetBytes,
    long targetOffsetBytes,
    long countBytes) {
  private static final long MAX_PIECEWISE_BYTES = 16L << 30;

  /** What has been done. */
  record Done(long lengthBytes, long verifier) {}

  private record End(Handle file, Caller caller, long sizeBytes) {}

  static Transfer read(XdrReader in) {
    return new Transfer(
        StateId.read(in),
        StateId.read(in),
        Fields.readClamped(in),
        Fields.readSize(in),
        Fields.readClamped(in));
  }

  /**
   * Does it, and goes on.
   *
   * @param pieceBytes the most to do unless a whole file can be shared at once; 0 for all or
   *     nothing
   */
  void run(Compound compound, long pieceBytes, Consumer<Done> next) {
    CompletableFuture<End> source =
        end(compound, compound.cursor.source(), DataAccess.toReadSource(compound, sourceId));
    CompletableFuture<End> target =
        end(compound, compound.cursor.writable(), DataAccess.toWrite(compound, targetId));
    compound.await(
        source, from -> compound.await(target, to -> run(compound, from, to, pieceBytes, next)));
  }

  private void run(Compound compound, End from, End to, long pieceBytes, Consumer<Done> next) {
    long leftBytes = from.sizeBytes - sourceOffsetBytes;
    Status.INVAL.unless(leftBytes >= (pieceBytes == 0 ? countBytes : 0));
    long wantedBytes = countBytes == 0 ? leftBytes : Math.min(countBytes, leftBytes);
    boolean oneFile = from.file.equals(to.file);
    Status.INVAL.unless(!oneFile || Math.abs(sourceOffsetBytes - targetOffsetBytes) >= wantedBytes);
    Status.FBIG.unless(targetOffsetBytes + wantedBytes <= FileService.MAX_FILE_BYTES);
    // That may have to wait for a consistency point, which a small file is not worth.
    boolean whole =
        wantedBytes == from.sizeBytes
            && targetOffsetBytes == 0
            && to.sizeBytes == 0
            && wantedBytes > FileService.MAX_TRANSFER_BYTES;
    Runnable commit =
        () ->
            compound.submit(
                to.caller,
                new FileRequest.Commit(to.file),
                committed -> next.accept(new Done(wantedBytes, committed.verifier())));
    Runnable inPieces =
        () ->
            copy(
                compound,
                from,
                to,
                pieceBytes == 0 ? wantedBytes : Math.min(wantedBytes, pieceBytes),
                next);
    if (whole) {
      compound.await(shareWhole(compound, from, to), shared -> (shared ? commit : inPieces).run());
    } else {
      (wantedBytes == 0 ? commit : inPieces).run();
    }
  }

  /** False if either file has changed its size meanwhile. */
  private static CompletableFuture<Boolean> shareWhole(Compound compound, End from, End to) {
    return compound
        .files()
        .submit(to.caller, new FileRequest.CloneContents(to.file, from.file, from.sizeBytes))
        .thenApply(_ -> true)
        .exceptionallyCompose(
            failure ->
                Status.of(failure) == Status.INVAL
                    ? completedFuture(false)
                    : CompletableFuture.failedFuture(failure));
  }

  private void copy(Compound compound, End from, End to, long lengthBytes, Consumer<Done> next) {
    Status.INVAL.unless(lengthBytes <= MAX_PIECEWISE_BYTES);

    Pieces.each(
        compound,
        lengthBytes,
        (within, length) ->
            compound
                .files()
                .submit(
                    to.caller,
                    new FileRequest.CloneRange(
                        to.file,
                        targetOffsetBytes + within,
                        from.file,
                        sourceOffsetBytes + within,
                        length))
                .thenApply(
                    written -> {
                      // The source has been cut short meanwhile.
                      Status.INVAL.unless(written.lengthBytes() == length);
                      return written;
                    }),
        last -> next.accept(new Done(lengthBytes, last.verifier())));
  }

  private static CompletableFuture<End> end(
      Compound compound, Place.Exported file, CompletableFuture<Caller> access) {
    return access.thenCompose(
        caller ->
            compound
                .files()
                .submit(caller, new FileRequest.GetAttributes(file.file()))
                .thenApply(
                    attributes -> {
                      Status.WRONG_TYPE.unless(attributes.type() == FileType.REGULAR);
                      return new End(file.file(), caller, attributes.sizeBytes());
                    }));
  }
}
