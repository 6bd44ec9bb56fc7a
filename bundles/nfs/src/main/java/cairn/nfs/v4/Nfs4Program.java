package cairn.nfs.v4;

import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import cairn.nfs.v4.op.Compound;
import cairn.nfs.v4.op.Services;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Version 4 of the NFS program, which has only NULL and COMPOUND. */
public final class Nfs4Program implements RpcProgram {
  private static final int NUMBER = 100_003;
  private static final int VERSION = 4;
  private static final int NULL = 0;
  private static final int COMPOUND = 1;

  private final Supplier<@Nullable Services> services;
  private final LongAdder operations = new LongAdder();

  /** The supplier gives null while the file system or the lock service is away. */
  public Nfs4Program(Supplier<@Nullable Services> services) {
    this.services = services;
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

  /** How many compounds have arrived. */
  public long operations() {
    return operations.sum();
  }

  @Override
  public void serve(RpcCall call) {
    switch (call.procedure()) {
      case NULL -> call.send(call.startResult());
      case COMPOUND -> {
        operations.increment();
        Compound.serve(call, services.get());
      }
      default -> call.refuse(AcceptStatus.PROC_UNAVAIL);
    }
  }
}
