package cairn.smb.wire;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands, in the order of their codes: MS-SMB2 2.2.1. */
public enum SmbCommand {
  NEGOTIATE(36),
  SESSION_SETUP(25),
  LOGOFF(4),
  TREE_CONNECT(9),
  TREE_DISCONNECT(4),
  CREATE(57),
  CLOSE(24),
  FLUSH(24),
  READ(49),
  WRITE(49),
  LOCK(48),
  IOCTL(57),
  CANCEL(4),
  ECHO(4),
  QUERY_DIRECTORY(33),
  CHANGE_NOTIFY(32),
  QUERY_INFO(41),
  SET_INFO(33),
  OPLOCK_BREAK(24);

  private static final List<SmbCommand> BY_CODE = List.of(values());
  private static final int LEASE_BREAK_ACKNOWLEDGMENT_SIZE = 36;

  private final int structureSize;

  SmbCommand(int structureSize) {
    this.structureSize = structureSize;
  }

  public static @Nullable SmbCommand of(int code) {
    return code < BY_CODE.size() ? BY_CODE.get(code) : null;
  }

  public int code() {
    return ordinal();
  }

  /** Whether a request may have this StructureSize. */
  public boolean hasStructureSize(int size) {
    return size == structureSize
        || (this == OPLOCK_BREAK && size == LEASE_BREAK_ACKNOWLEDGMENT_SIZE);
  }
}
