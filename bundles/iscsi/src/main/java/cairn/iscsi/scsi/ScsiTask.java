package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One command, from its acceptance to its status. For the thread that uses its nexus. */
public final class ScsiTask {
  private final Request request;
  private Access access = Access.ALWAYS;
  private Plan plan = Plan.nothing();
  private @Nullable Refusal refusal;
  private long aborts;

  ScsiTask(Request request) {
    this.request = request;
    try {
      decode();
    } catch (Refusal refused) {
      refusal = refused;
    }
  }

  /** Why it is not to be run; null if it is. */
  public @Nullable Refusal refusal() {
    return refusal;
  }

  /** The data that its CDB asks the initiator for. */
  public int dataOutBytes() {
    return plan.dataOutBytes();
  }

  /** The most data that it returns. */
  public int dataInBytes() {
    return plan.dataInBytes();
  }

  /** The working memory that it needs besides. */
  public int scratchBytes() {
    return plan.scratchBytes();
  }

  /** Whether its LUN leads to a unit. */
  public boolean hasUnit() {
    return request.attached() != null;
  }

  /** Whether it is addressed to this unit. */
  public boolean isFor(LogicalUnit unit) {
    return request.attached() != null && request.unit() == unit;
  }

  /**
   * Runs it, and gives the number of bytes to return. See {@link #explain} for a failure.
   *
   * @param data what the initiator sent, or room for {@link #dataInBytes}
   */
  public CompletableFuture<Integer> run(ByteBuffer data, ByteBuffer scratch) {
    if (access == Access.ALWAYS) {
      return Steps.DONE.thenCompose(_ -> plan.step().run(data, scratch));
    }
    return request
        .unit()
        .run(
            request.attachment(),
            access,
            this::requireCurrent,
            () -> plan.step().run(data, scratch));
  }

  /** The status for a failure of {@link #run}. */
  public static Refusal explain(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof Refusal refused) {
      return refused;
    }
    LoggerFactory.getLogger(ScsiTask.class).error("A SCSI command failed", failure);
    return Sense.INTERNAL_TARGET_FAILURE.refusal();
  }

  /** A refusal's sense data, in the format that the unit is set to. */
  public byte[] senseData(Refusal refused) {
    return refused.senseData(
        request.attached() != null && request.unit().modes().descriptorSense());
  }

  private void decode() {
    var candidates = Operation.withCode(request.byteAt(0));
    if (candidates.isEmpty() || candidates.getFirst().access() != Access.ALWAYS) {
      aborts = request.attachment().aborts();
      Sense attention = request.attachment().takeAttention();
      if (attention != null) {
        throw attention.refusal();
      }
    }
    Operation operation = Operation.of(request);
    access = operation.access();
    if (access != Access.ALWAYS) {
      request.unit().admit(request.attachment(), access);
    }
    plan = operation.plan(request);
  }

  private void requireCurrent() {
    Request.require(request.nexus().sees(request.attachment()), Sense.LOGICAL_UNIT_NOT_SUPPORTED);
    if (request.attachment().aborts() != aborts) {
      throw Refusal.aborted();
    }
  }
}
