package cairn.nfs.mount;

import cairn.nfs.export.Export;
import cairn.nfs.export.Exports;
import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The procedures of RFC 1813 section 5.2. */
public final class MountProgram implements RpcProgram {
  private static final int NUMBER = 100_005;
  private static final int VERSION = 3;

  private static final int NULL = 0;
  private static final int MNT = 1;
  private static final int DUMP = 2;
  private static final int UMNT = 3;
  private static final int UMNTALL = 4;
  private static final int EXPORT = 5;

  private final Supplier<@Nullable Exports> exports;
  private final MountList mounts = new MountList();

  /** The supplier gives null while the file system is away. */
  public MountProgram(Supplier<@Nullable Exports> exports) {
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

  @Override
  public void serve(RpcCall call) {
    switch (call.procedure()) {
      case NULL -> call.send(call.startResult());
      case MNT -> Mnt.serve(call, exports.get(), mounts);
      case DUMP -> call.reserve(MountList.MAX_RESULT_BYTES, () -> mounts.dump(call));
      case UMNT -> {
        mounts.remove(call.client(), call.arguments().readString(Export.MAX_PATH_BYTES));
        call.send(call.startResult());
      }
      case UMNTALL -> {
        mounts.removeAll(call.client());
        call.send(call.startResult());
      }
      case EXPORT ->
          call.reserve(ExportList.MAX_RESULT_BYTES, () -> ExportList.serve(call, exports.get()));
      default -> call.refuse(AcceptStatus.PROC_UNAVAIL);
    }
  }
}
