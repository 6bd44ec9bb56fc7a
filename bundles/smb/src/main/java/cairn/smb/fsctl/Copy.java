package cairn.smb.fsctl;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.Futures;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import java.util.concurrent.CompletableFuture;

/** One server-side copy between two opens. */
final class Copy {
  private final SmbRequest request;
  private final Open source;
  private final Open target;
  private final FileClient reader;
  private final FileClient writer;
  private boolean cancelled;

  Copy(Opens opens, SmbRequest request, Open source, Open target) {
    require(!source.isDirectory() && !target.isDirectory(), NtStatus.ACCESS_DENIED);
    source.requireAny(AccessMask.READ_DATA | AccessMask.EXECUTE);
    target.requireAny(AccessMask.WRITE_DATA);
    this.request = request;
    this.source = source;
    this.target = target;
    reader = opens.client(request, source).granted(AccessMask.READ_DATA);
    writer = opens.client(request, target);
    request.onCancel(() -> cancelled = true);
  }

  /** Copies a range, which must lie within the source. */
  CompletableFuture<?> range(long from, long to, long bytes) {
    require(
        (from | to | bytes) >= 0 && to <= FileService.MAX_FILE_BYTES - bytes,
        NtStatus.INVALID_PARAMETER);
    return reader
        .onlooker()
        .attributes(source.file())
        .thenCompose(
            file -> {
              require(bytes <= file.sizeBytes() - from, NtStatus.INVALID_VIEW_SIZE);
              return copy(source.file(), from, target.file(), to, bytes);
            })
        .thenCompose(_ -> writer.onlooker().attributes(target.file()))
        .thenAccept(target.writes()::changed);
  }

  /** Copies the whole file with its streams, and gives its size. */
  CompletableFuture<Long> whole() {
    require(!source.file().equals(target.file()), NtStatus.INVALID_PARAMETER);
    request.goAsync();
    return reader
        .onlooker()
        .attributes(source.file())
        .thenCompose(
            file ->
                writer
                    .set(target.file(), NewAttributes.NONE.withSize(file.sizeBytes()))
                    .thenCompose(_ -> range(0, 0, file.sizeBytes()))
                    .thenCompose(_ -> target.isStream() ? Futures.done() : streams(file))
                    .thenApply(_ -> file.sizeBytes()));
  }

  private CompletableFuture<Void> streams(Attributes file) {
    return NamedStreams.list(reader, file).thenCompose(all -> writer.each(all, this::stream));
  }

  private CompletableFuture<?> stream(NamedStreams.Named stream) {
    Attributes from = stream.attributes();
    return NamedStreams.create(writer, target.file(), stream.entry().name(), true)
        .thenCompose(to -> copy(from.handle(), 0, to.attributes().handle(), 0, from.sizeBytes()));
  }

  private CompletableFuture<Void> copy(Handle from, long fromAt, Handle to, long toAt, long bytes) {
    return new Copier(reader, from, writer, to).copy(fromAt, toAt, bytes, () -> cancelled);
  }
}
