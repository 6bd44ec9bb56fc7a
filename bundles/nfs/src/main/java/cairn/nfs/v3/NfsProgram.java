package cairn.nfs.v3;

import cairn.api.fs.FileService;
import cairn.nfs.export.Exports;
import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.DuplicateCache;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Passes each call to its procedure, unless it repeats one that must not be done twice. */
public final class NfsProgram implements RpcProgram {
  /** The longest WRITE, with the longest header. */
  public static final int MAX_CALL_BYTES = FileService.MAX_TRANSFER_BYTES + 4096;

  private static final int NUMBER = 100_003;
  private static final int VERSION = 3;
  private static final Procedure[] PROCEDURES = Procedure.values();

  private final Supplier<@Nullable Exports> exports;
  private final DuplicateCache duplicates =
      new DuplicateCache(16 << 20, Duration.ofMinutes(3), System::nanoTime);
  private final LongAdder operations = new LongAdder();

  /** The supplier gives null while the file system is away. */
  public NfsProgram(Supplier<@Nullable Exports> exports) {
    this.exports = exports;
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

  /** How many calls have arrived. */
  public long operations() {
    return operations.sum();
  }

  @Override
  public void serve(RpcCall call) {
    if (call.procedure() < 0 || call.procedure() >= PROCEDURES.length) {
      call.refuse(AcceptStatus.PROC_UNAVAIL);
      return;
    }
    operations.increment();
    Procedure procedure = PROCEDURES[call.procedure()];
    if (procedure == Procedure.NULL) {
      call.send(call.startResult());
    } else if (procedure.isIdempotent() || !duplicates.answerRepeat(call)) {
      new NfsCall(call, procedure, exports.get()).serve();
    }
  }
}
