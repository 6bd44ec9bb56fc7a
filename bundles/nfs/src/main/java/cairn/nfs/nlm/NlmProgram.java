package cairn.nfs.nlm;

import cairn.api.lock.ByteRange;
import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.Identity;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The lock manager's procedures. */
public final class NlmProgram implements RpcProgram {
  static final int NUMBER = 100_021;
  static final int VERSION = 4;

  private static final int NULL = 0;
  private static final int TEST = 1;
  private static final int LOCK = 2;
  private static final int CANCEL = 3;
  private static final int UNLOCK = 4;
  private static final int SHARE = 20;
  private static final int UNSHARE = 21;
  private static final int NM_LOCK = 22;
  private static final int FREE_ALL = 23;

  /** So much above TEST to UNLOCK are their forms as messages, and as much again their results. */
  private static final int AS_MESSAGE = 5;

  private static final int BOTH_MODES = 3;

  /** A result, without its cookie. */
  private interface Result extends Consumer<XdrWriter> {}

  /** A request whose arguments have been read. */
  private interface Work extends Function<LockDesk, CompletableFuture<Result>> {}

  private final Supplier<@Nullable LockDesk> desks;

  /** The supplier gives null while the file system is away. */
  public NlmProgram(Supplier<@Nullable LockDesk> desks) {
    this.desks = desks;
  }

  @Override
  public int number() {
    return NUMBER;
  }

  @Override
  public int lowestVersion() {
    return VERSION;
  }

  @Override
  public int highestVersion() {
    return VERSION;
  }

  @Override
  public void serve(RpcCall call) {
    int procedure = call.procedure();
    switch (procedure) {
      case NULL -> call.send(call.startResult());
      case FREE_ALL -> freeAll(call);
      case TEST, LOCK, CANCEL, UNLOCK, SHARE, UNSHARE, NM_LOCK -> answer(call, procedure);
      case TEST + AS_MESSAGE, LOCK + AS_MESSAGE, CANCEL + AS_MESSAGE, UNLOCK + AS_MESSAGE ->
          answer(call, procedure - AS_MESSAGE);
      default -> call.refuse(AcceptStatus.PROC_UNAVAIL);
    }
  }

  private void freeAll(RpcCall call) {
    String machine = call.arguments().readString(Claim.MAX_OBJECT_BYTES);
    LockDesk desk = desks.get();
    if (desk != null) {
      desk.restarted(call.client(), machine, 0);
    }
    call.send(call.startResult());
  }

  private void answer(RpcCall call, int procedure) {
    byte[] cookie = call.arguments().readOpaque(Claim.MAX_OBJECT_BYTES);
    Work work = read(call, procedure);
    LockDesk desk = desks.get();
    CompletableFuture<Result> outcome =
        desk == null
            ? CompletableFuture.completedFuture(status(NlmStatus.DENIED_GRACE_PERIOD))
            : CompletableFuture.completedFuture(desk)
                .thenCompose(work)
                .exceptionally(failure -> status(NlmStatus.of(failure)));
    call.await(
        outcome,
        result -> {
          if (procedure == call.procedure()) {
            XdrWriter out = call.startResult().writeOpaque(cookie);
            result.accept(out);
            call.send(procedure == SHARE || procedure == UNSHARE ? out.writeInt(0) : out);
            return;
          }
          if (desk != null) {
            var target = new Callbacks.Target(NUMBER, VERSION, call.procedure() + AS_MESSAGE);
            desk.callbacks()
                .send(Route.of(call), target, out -> result.accept(out.writeOpaque(cookie)));
          }
          call.send(call.startResult());
        },
        call::fail);
  }

  private static Work read(RpcCall call, int procedure) {
    XdrReader in = call.arguments();
    Identity who = call.identity();
    if (procedure == SHARE || procedure == UNSHARE) {
      return readShare(call, procedure == SHARE);
    }
    boolean block = procedure != TEST && procedure != UNLOCK && in.readBoolean();
    boolean exclusive = procedure != UNLOCK && in.readBoolean();
    Claim claim = Claim.readLock(call);
    return switch (procedure) {
      case TEST -> desk -> desk.test(claim, who, exclusive).thenApply(NlmProgram::tested);
      case CANCEL -> desk -> granted(desk.cancel(claim, exclusive));
      case UNLOCK -> desk -> granted(desk.unlock(claim));
      default -> {
        var terms =
            new LockDesk.Terms(block, exclusive, in.readBoolean(), in.readInt(), procedure == LOCK);
        yield desk -> desk.lock(claim, who, terms).thenApply(NlmProgram::status);
      }
    };
  }

  private static Work readShare(RpcCall call, boolean take) {
    Claim claim = Claim.readShare(call);
    int denied = call.arguments().readUpTo(BOTH_MODES);
    int access = call.arguments().readUpTo(BOTH_MODES);
    boolean reclaim = call.arguments().readBoolean();
    return desk -> {
      if (take) {
        return granted(desk.share(claim, call.identity(), denied, access, reclaim));
      }
      desk.unshare(claim, denied, access);
      return CompletableFuture.completedFuture(status(NlmStatus.GRANTED));
    };
  }

  private static Result tested(Optional<LockDesk.Obstacle> found) {
    if (found.isEmpty()) {
      return status(NlmStatus.GRANTED);
    }
    ByteRange range = found.get().range();
    return out -> {
      out.writeInt(NlmStatus.DENIED.code()).writeBoolean(range.exclusive());
      Claim.writeRange(out.writeInt(found.get().process()).writeOpaque(new byte[0]), range);
    };
  }

  private static CompletableFuture<Result> granted(CompletableFuture<?> done) {
    return done.thenApply(_ -> status(NlmStatus.GRANTED));
  }

  private static Result status(NlmStatus status) {
    return out -> out.writeInt(status.code());
  }
}
