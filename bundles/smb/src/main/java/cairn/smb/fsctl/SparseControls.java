package cairn.smb.fsctl;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.smb.call.Control;
import cairn.smb.call.HandlerTable;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Holes. Any file can have them, but they are reported only if it is marked sparse. */
public record SparseControls(Opens opens) {
  private static final int SET_SPARSE = 0x0009_00C4;
  private static final int SET_ZERO_DATA = 0x0009_80C8;
  private static final int QUERY_ALLOCATED_RANGES = 0x0009_40CF;

  private static final int RANGE_BYTES = 16;

  public void register(HandlerTable table) {
    table
        .control(SET_SPARSE, this::setSparse)
        .control(SET_ZERO_DATA, this::zero)
        .control(QUERY_ALLOCATED_RANGES, this::ranges);
  }

  private CompletableFuture<?> setSparse(SmbRequest request, Control control) {
    int access = AccessMask.WRITE_DATA | AccessMask.APPEND_DATA | AccessMask.WRITE_ATTRIBUTES;
    Open open = file(request, control, access);
    boolean sparse = !control.input().isReadable() || control.input().readBoolean();
    FileClient client = opens.client(request, open).granted(AccessMask.WRITE_ATTRIBUTES);
    return client
        .onlooker()
        .attributes(open.file())
        .thenCompose(
            file -> {
              int bits =
                  (file.dosAttributes() & ~FileFacts.SPARSE) | (sparse ? FileFacts.SPARSE : 0);
              return client.set(open.file(), NewAttributes.NONE.withDosAttributes(bits));
            });
  }

  private CompletableFuture<?> zero(SmbRequest request, Control control) {
    Open open = file(request, control, AccessMask.WRITE_DATA);
    long start = control.input().readLongLE();
    long end = control.input().readLongLE();
    require(start >= 0 && end >= start, NtStatus.INVALID_PARAMETER);
    return opens
        .client(request, open)
        .ask(new FileRequest.Punch(open.file(), start, end - start))
        .thenAccept(change -> open.writes().changed(change.after()));
  }

  private CompletableFuture<?> ranges(SmbRequest request, Control control) {
    Open open = file(request, control, AccessMask.READ_DATA);
    long start = control.input().readLongLE();
    long length = control.input().readLongLE();
    require((start | length | (start + length)) >= 0, NtStatus.INVALID_PARAMETER);
    FileClient client = opens.client(request, open);
    var next = new AtomicLong(start);
    return client
        .attributes(open.file())
        .thenCompose(
            file -> {
              long end = Math.min(start + length, file.sizeBytes());
              if (FileFacts.has(file, FileFacts.SPARSE)) {
                return client.repeat(() -> nextRange(request, control, open, next, end));
              }
              if (start < end) {
                require(control.maxOutputBytes() >= RANGE_BYTES, NtStatus.BUFFER_TOO_SMALL);
                control.output().writeLongLE(start).writeLongLE(end - start);
              }
              return Futures.done();
            });
  }

  /** Reports the next data before an end, and answers whether to look for more. */
  private CompletableFuture<Boolean> nextRange(
      SmbRequest request, Control control, Open open, AtomicLong next, long end) {
    FileClient client = opens.client(request, open);
    ByteBuf out = control.output();
    return client
        .ask(new FileRequest.Seek(open.file(), next.get(), false))
        .thenCompose(
            data -> {
              if (data >= end || data < next.get()) {
                return CompletableFuture.completedFuture(false);
              }
              if (out.readableBytes() + RANGE_BYTES > control.maxOutputBytes()) {
                require(out.isReadable(), NtStatus.BUFFER_TOO_SMALL);
                request.status(NtStatus.BUFFER_OVERFLOW);
                return CompletableFuture.completedFuture(false);
              }
              return client
                  .ask(new FileRequest.Seek(open.file(), data, true))
                  .thenApply(
                      hole -> {
                        next.set(Math.clamp(hole, data + 1, end));
                        out.writeLongLE(data).writeLongLE(next.get() - data);
                        return next.get() < end;
                      });
            });
  }

  private Open file(SmbRequest request, Control control, int anyAccess) {
    Open open = opens.find(request, control.file());
    require(!open.isDirectory(), NtStatus.INVALID_PARAMETER);
    open.requireAny(anyAccess);
    return open;
  }
}
