package cairn.fs.operation;

import cairn.api.fs.Caller;

/** Which fences a caller may pass. */
public enum Role {
  /** None. An administrator's commands are clients too. */
  CLIENT,
  /** The guard on a file. */
  GUARDIAN,
  /** Those round a qtree that is read-only, or shows a snapshot. */
  MIRROR;

  public static Role of(Caller caller) {
    if (caller.owner() >= 0) {
      return CLIENT;
    }
    return caller.equals(Caller.MIRROR) || caller.equals(Caller.UNDOING)
        ? MIRROR
        : caller.equals(Caller.GUARDIAN) ? GUARDIAN : CLIENT;
  }
}
