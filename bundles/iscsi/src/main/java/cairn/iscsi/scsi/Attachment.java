package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What one logical unit keeps for one nexus. Any thread may call it. */
final class Attachment {
  private final LogicalUnit unit;
  private final String initiatorPort;
  private final Set<Sense> attentions = EnumSet.of(Sense.POWER_ON_OR_RESET);
  private final Map<Integer, ByteBuffer> copyStatusByList = new ConcurrentHashMap<>();
  private long aborts;

  Attachment(LogicalUnit unit, String initiatorPort) {
    this.unit = unit;
    this.initiatorPort = initiatorPort;
  }

  LogicalUnit unit() {
    return unit;
  }

  String initiatorPort() {
    return initiatorPort;
  }

  /** The outcomes of copies, by their one-byte list identifiers. */
  Map<Integer, ByteBuffer> copyStatusByList() {
    return copyStatusByList;
  }

  synchronized void raise(Sense attention) {
    attentions.add(attention);
  }

  synchronized void withdraw(Sense attention) {
    attentions.remove(attention);
  }

  /** Takes the most urgent unit attention. */
  synchronized @Nullable Sense takeAttention() {
    if (attentions.isEmpty()) {
      return null;
    }
    Iterator<Sense> pending = attentions.iterator();
    Sense first = pending.next();
    pending.remove();
    return first;
  }

  /** Aborts the tasks that have been accepted and do not yet run. */
  synchronized void abortTasks() {
    aborts++;
  }

  /** A task is aborted if this changes between its acceptance and its start. */
  synchronized long aborts() {
    return aborts;
  }
}
