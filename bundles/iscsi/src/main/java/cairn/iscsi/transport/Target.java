package cairn.iscsi.transport;

import cairn.iscsi.scsi.LogicalUnit;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the administrator has set up. Event loops call it, so it never waits. */
public interface Target {
  String nodeName();

  /** Null if the initiator need not authenticate. */
  @Nullable Secrets secrets(String initiator);

  /** An initiator's units by LUN, as the same object for as long as they are the same. */
  Map<Integer, LogicalUnit> units(String initiator);
}
