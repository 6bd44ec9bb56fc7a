package cairn.nfs.nlm;

import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the status monitor offers to other machines. Each call is answered before it returns. */
public final class StatusProgram implements RpcProgram {
  private static final int NULL = 0;
  private static final int STAT = 1;

  private final Supplier<@Nullable LockDesk> desks;

  /** The supplier gives null while the file system is away, when no client has a lock. */
  public StatusProgram(Supplier<@Nullable LockDesk> desks) {
    this.desks = desks;
  }

  @Override
  public int number() {
    return StatusMonitor.PROGRAM;
  }

  @Override
  public int lowestVersion() {
    return 1;
  }

  @Override
  public int highestVersion() {
    return 1;
  }

  @Override
  public void serve(RpcCall call) {
    LockDesk desk = desks.get();
    switch (call.procedure()) {
      case NULL -> call.send(call.startResult());
      case STAT ->
          call.send(
              call.startResult()
                  .writeBoolean(desk == null)
                  .writeInt(desk == null ? 0 : desk.state()));
      case StatusMonitor.NOTIFY -> {
        String machine = call.arguments().readString(Claim.MAX_OBJECT_BYTES);
        int state = call.arguments().readInt();
        if (desk != null) {
          desk.restarted(call.client(), machine, state);
        }
        call.send(call.startResult());
      }
      default -> call.refuse(AcceptStatus.PROC_UNAVAIL);
    }
  }
}
