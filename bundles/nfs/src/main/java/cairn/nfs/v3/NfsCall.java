package cairn.nfs.v3;

import cairn.api.fs.Caller;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.nfs.export.Export;
import cairn.nfs.export.Exports;
import cairn.nfs.export.Rules;
import cairn.nfs.export.SealedExport;
import cairn.nfs.export.WireHandle;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrException;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One NFS call, and what its export lets it do. Only its event loop may use it. */
final class NfsCall {
  private static final Logger LOG = LoggerFactory.getLogger(NfsCall.class);
  private static final int MAX_HANDLE_BYTES = 64;

  private record Entrance(SealedExport issuer, boolean writable, Caller caller) {}

  private final RpcCall rpc;
  private final Procedure procedure;
  private final @Nullable Exports exports;
  private @Nullable Entrance entrance;
  private long volumeId;

  NfsCall(RpcCall rpc, Procedure procedure, @Nullable Exports exports) {
    this.rpc = rpc;
    this.procedure = procedure;
    this.exports = exports;
  }

  void serve() {
    try {
      procedure.serve(this);
    } catch (RuntimeException failure) {
      fail(failure);
    }
  }

  XdrReader arguments() {
    return rpc.arguments();
  }

  /** Reads a handle and admits the client to its export. A call's handles share one export. */
  Handle readHandle() {
    WireHandle wire =
        WireHandle.of(arguments().readOpaque(MAX_HANDLE_BYTES))
            .orElseThrow(Status.BADHANDLE::refusal);
    Handle file = wire.file();
    volumeId = file.volumeId();
    SealedExport issuer = exports().issuerOf(wire).orElseThrow(Status.STALE::refusal);
    if (entrance != null) {
      if (!issuer.export().top().equals(export().top())) {
        throw Status.XDEV.refusal();
      }
      return file;
    }
    Rules.Admission admission =
        issuer
            .export()
            .rules()
            .admit(rpc.client(), rpc.identity().user())
            .orElseThrow(Status.ACCES::refusal);
    if (procedure.changesFiles() && !admission.writable()) {
      throw Status.ROFS.refusal();
    }
    var caller = new Caller(admission.credentials(), rpc.requestId(), 0);
    entrance = new Entrance(issuer, admission.writable(), caller);
    return file;
  }

  FileName readName() {
    return new FileName(readText(FileName.MAX_BYTES));
  }

  /** Reads a name or a path, for which the protocol itself has no limit. */
  byte[] readText(int maxBytes) {
    int lengthBytes = arguments().readLength();
    if (lengthBytes > maxBytes) {
      throw Status.NAMETOOLONG.refusal();
    }
    return arguments().readFixed(lengthBytes);
  }

  Export export() {
    return entrance().issuer().export();
  }

  boolean isWritable() {
    return entrance().writable();
  }

  /** Writes the handle of a file that was found through the call's export. */
  void writeHandle(XdrWriter out, Handle file) {
    out.writeOpaque(entrance().issuer().handleOf(file));
  }

  /** Submits a request, and replies with what the encoder makes of its answer. */
  <R> void answer(FileRequest<R> request, BiConsumer<XdrWriter, R> encoder) {
    submit(request, reply -> succeed(reply, encoder));
  }

  <R> void succeed(R reply, BiConsumer<XdrWriter, R> encoder) {
    XdrWriter out = rpc.startResult().writeInt(Status.OK.code());
    encoder.accept(out, reply);
    send(out);
  }

  /** Submits a request with the client's rights, and goes on if it succeeds. */
  <R> void submit(FileRequest<R> request, Consumer<R> next) {
    await(exports().files().submit(entrance().caller(), request), next);
  }

  /** Goes on if a directory is still inside the call's export. */
  void requireInside(Handle directory, Runnable next) {
    await(exports().requireInside(export(), directory), _ -> next.run());
  }

  private <R> void await(CompletableFuture<R> work, Consumer<R> next) {
    rpc.await(work, reply -> guard(() -> next.accept(reply)), this::fail);
  }

  /** Goes on once there is memory for a long result. All arguments must have been read. */
  void reserve(int resultBytes, Runnable next) {
    rpc.reserve(Integer.BYTES + resultBytes, () -> guard(next));
  }

  /** Starts a successful result, with room for so much after its status. */
  XdrWriter startResult(int resultBytes) {
    return rpc.startResult(Integer.BYTES + resultBytes).writeInt(Status.OK.code());
  }

  void send(XdrWriter result) {
    rpc.send(result);
  }

  private Exports exports() {
    if (exports == null) {
      throw Status.JUKEBOX.refusal();
    }
    return exports;
  }

  private Entrance entrance() {
    return Objects.requireNonNull(entrance, "no handle has been read");
  }

  private void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      fail(failure);
    }
  }

  private void fail(Throwable failure) {
    switch (failure) {
      case Status.Refusal refusal -> refuse(refusal.status());
      case FileException refusal -> refuse(Status.of(refusal.error()));
      case XdrException malformed -> rpc.fail(malformed);
      default -> {
        LOG.error("{} failed for {}", procedure, rpc.client(), failure);
        refuse(Status.SERVERFAULT);
      }
    }
  }

  private void refuse(Status reason) {
    // STALE makes a client give up for good, so it is kept for what is known to be gone.
    Status status =
        reason == Status.STALE && exports().mayReturn(volumeId) ? Status.JUKEBOX : reason;
    if (status == Status.JUKEBOX || entrance == null) {
      rpc.forget();
    }
    XdrWriter out = rpc.startResult().writeInt(status.code());
    for (int i = 0; i < procedure.attributesOnFailure(); i++) {
      out.writeBoolean(false);
    }
    send(out);
  }
}
