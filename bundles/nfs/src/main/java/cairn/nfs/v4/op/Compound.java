package cairn.nfs.v4.op;

import static java.util.Objects.requireNonNull;

import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.attribute.AttributeWriter;
import cairn.nfs.v4.namespace.Namespace;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.state.Channel;
import cairn.nfs.v4.state.Client;
import cairn.nfs.v4.state.OpenFile;
import cairn.nfs.v4.state.Session;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Status;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the operations of one COMPOUND, and builds its reply. Only its event loop may use it. */
public final class Compound {
  private static final Logger LOG = LoggerFactory.getLogger(Compound.class);

  /** An operation's number and status. */
  private static final int STEP_BYTES = 2 * Integer.BYTES;

  final Cursor cursor = new Cursor();
  final RpcCall rpc;
  final Request request;

  private final @Nullable Services services;
  private final XdrWriter out;
  private final int countAt;
  private @Nullable Sequence sequence;
  private @Nullable Session session;
  private int limitBytes;
  private Status beyondLimit = Status.REP_TOO_BIG;
  private int index;
  private int stepAt;
  private long volumeId;
  private boolean finished;

  private Compound(RpcCall rpc, Request request, @Nullable Services services) {
    this.rpc = rpc;
    this.request = request;
    this.services = services;
    limitBytes = request.resultBytes();
    out = rpc.startResult(limitBytes).writeInt(0).writeOpaque(request.tag());
    countAt = out.lengthBytes();
    out.writeInt(0);
  }

  /** Serves a call. The services are null while the file system is away. */
  public static void serve(RpcCall rpc, @Nullable Services services) {
    Request request = Request.read(rpc.arguments(), services);
    rpc.reserve(request.resultBytes(), () -> new Compound(rpc, request, services).advance());
  }

  Services services() {
    return requireNonNull(services);
  }

  FileService files() {
    return services().exports.files();
  }

  Namespace namespace() {
    return new Namespace(services().exports, rpc.client(), rpc.identity().user());
  }

  AttributeWriter attributeWriter() {
    return new AttributeWriter(request.minorVersion(), services().clients.leaseSeconds());
  }

  /** As the call claims it. */
  int uid() {
    Credentials user = rpc.identity().user();
    return user == null ? Credentials.NOBODY : user.uid();
  }

  Client client() {
    if (session == null) {
      throw Status.BADSESSION.refusal();
    }
    return session.client();
  }

  /** Ends long work once its client has lost the session, and perhaps its locks to another. */
  void requireSession() {
    Status.BADSESSION.unless(session != null && services().clients.session(session.id()) != null);
  }

  /** Works on what the client has on the current file. */
  <T> CompletableFuture<T> withOpenFile(Function<OpenFile, CompletableFuture<T>> work) {
    return client().holdings().change(cursor.file().file(), work);
  }

  /** Whether later operations would run in a session that this one ends. */
  boolean stillNeeds(UUID sessionId) {
    return session != null && session.id().equals(sessionId) && index + 1 < request.declared();
  }

  /**
   * Takes on a slot, which it releases at its end. A retry from before a restart has no session.
   */
  void enter(Sequence first, @Nullable Session own) {
    sequence = first;
    session = own;
    if (own != null) {
      limitBytes = Math.min(limitBytes, own.fore().replyBytes() - RpcCall.REPLY_HEADER_BYTES);
      int cachedBytes = own.fore().cachedBytes() - RpcCall.REPLY_HEADER_BYTES;
      if (first.cache() && cachedBytes < limitBytes) {
        limitBytes = cachedBytes;
        beyondLimit = Status.REP_TOO_BIG_TO_CACHE;
      }
    }
  }

  /** Who makes this operation's change of names, which a restart must not make twice. */
  Caller onceOnly(Place.Exported directory) {
    long id = requireNonNull(sequence).requestId(index);
    return session == null
        ? directory.caller().repeating(id)
        : directory.caller().withRequestId(id);
  }

  /** The reply, at the end of this operation's result. */
  XdrWriter out() {
    return out;
  }

  /** How much more the reply can take; refuses the operation if that is less than it needs. */
  int roomBytes(int neededBytes) {
    int roomBytes = limitBytes - out.lengthBytes();
    beyondLimit.unless(roomBytes >= neededBytes);
    return roomBytes;
  }

  /** Submits a request, and goes on if it succeeds. */
  <R> void submit(Caller caller, FileRequest<R> work, Consumer<R> next) {
    await(files().submit(caller, work), next);
  }

  /** Goes on, on the event loop, if some work succeeds. */
  <T> void await(CompletableFuture<T> work, Consumer<T> next) {
    rpc.await(work, result -> guard(() -> next.accept(result)), this::fail);
  }

  /** Ends the operation if some work succeeds, with what an encoder writes of that. */
  <T> void answer(CompletableFuture<T> work, Consumer<T> encoder) {
    await(
        work,
        result -> {
          encoder.accept(result);
          done();
        });
  }

  /** Ends an operation that has succeeded and written its result. */
  void done() {
    roomBytes(0);
    index++;
    advance();
  }

  /** Ends the compound with a failure whose result has been written. */
  void conclude(Status status) {
    out.setInt(stepAt + Integer.BYTES, status.code());
    index++;
    finish(status);
  }

  /** Ends the compound with the reply to an earlier one. */
  void repeat(byte[] reply) {
    finished = true;
    rpc.send(out.truncate(0).writeFixed(reply));
  }

  /** Passes over the next operation, which is refused. */
  void refuseNext(Status status) {
    index++;
    begin();
    conclude(status);
  }

  private void advance() {
    if (index == request.steps().size()) {
      finish(request.isKnown() ? Status.OK : Status.MINOR_VERS_MISMATCH);
      return;
    }
    Operation operation = begin();
    volumeId = cursor.volumeId();
    guard(() -> operation.run(this));
  }

  private Operation begin() {
    Request.Step step = request.steps().get(index);
    stepAt = out.lengthBytes();
    out.writeInt(step.opcode()).writeInt(Status.OK.code());
    return step.operation();
  }

  private void guard(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException failure) {
      fail(failure);
    }
  }

  private void fail(Throwable failure) {
    Status status = Status.of(failure);
    if (status == Status.SERVERFAULT || finished) {
      LOG.error("An operation failed for {}", rpc.client(), failure);
    }
    if (finished) {
      return;
    }
    out.truncate(stepAt + STEP_BYTES);
    if (request.steps().get(index).opcode() == Opcodes.SETATTR) {
      Bitmap.EMPTY.write(out);
    }
    // STALE makes a client give up for good, so it is kept for what is known to be gone.
    boolean away =
        status == Status.STALE && volumeId != 0 && services().exports.mayReturn(volumeId);
    conclude(away ? Status.DELAY : status);
  }

  private void finish(Status status) {
    finished = true;
    out.setInt(0, status.code());
    out.setInt(countAt, index);
    if (session != null && sequence != null) {
      boolean keep =
          (sequence.cache() || request.declared() == 1)
              && out.lengthBytes() <= Channel.MAX.cachedBytes();
      session.release(sequence.slot(), keep ? out.toBytes() : null);
    }
    rpc.send(out);
  }
}
