package cairn.api.fs;

/** Why a request was refused. */
public enum FileError {
  NOT_FOUND,
  EXISTS,
  NOT_DIRECTORY,
  IS_DIRECTORY,
  NOT_EMPTY,
  /** The mode forbids it. */
  ACCESS_DENIED,
  /** Only the owner, or root, may do it. */
  NOT_OWNER,
  /** The file, or its volume, no longer exists. */
  STALE,
  INVALID,
  /** The name is empty, or has a slash or a NUL. */
  BAD_NAME,
  NAME_TOO_LONG,
  FILE_TOO_LARGE,
  TOO_MANY_LINKS,
  CROSS_DEVICE,
  READ_ONLY,
  NO_SPACE,
  QUOTA_EXCEEDED,
  /** A guard or a comparison did not match. */
  MISMATCH,
  /** Another caller has locked the range. */
  LOCKED,
  /** Another caller has the file open, and does not share this use of it. */
  SHARING_VIOLATION,
  /** The volume is offline or is being stopped: the same request may succeed later. */
  TRY_AGAIN,
  /** Data is damaged, or could not be made durable. */
  IO
}
