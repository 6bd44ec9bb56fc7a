package cairn.nfs.v3;

import cairn.api.fs.FileError;

/** Those of RFC 1813's {@code nfsstat3} (section 2.6) that this server gives. */
enum Status {
  OK(0),
  PERM(1),
  NOENT(2),
  IO(5),
  ACCES(13),
  EXIST(17),
  XDEV(18),
  NOTDIR(20),
  ISDIR(21),
  INVAL(22),
  FBIG(27),
  NOSPC(28),
  ROFS(30),
  MLINK(31),
  NAMETOOLONG(63),
  NOTEMPTY(66),
  DQUOT(69),
  STALE(70),
  BADHANDLE(10_001),
  NOT_SYNC(10_002),
  TOOSMALL(10_005),
  SERVERFAULT(10_006),
  BADTYPE(10_007),
  JUKEBOX(10_008);

  private final int code;

  Status(int code) {
    this.code = code;
  }

  int code() {
    return code;
  }

  /** To be thrown by a procedure that ends with this status. */
  Refusal refusal() {
    return new Refusal(this);
  }

  static Status of(FileError error) {
    return switch (error) {
      case NOT_FOUND -> NOENT;
      case EXISTS -> EXIST;
      case NOT_DIRECTORY -> NOTDIR;
      case IS_DIRECTORY -> ISDIR;
      case NOT_EMPTY -> NOTEMPTY;
      case ACCESS_DENIED, LOCKED, SHARING_VIOLATION, BAD_NAME -> ACCES;
      case NOT_OWNER -> PERM;
      case STALE -> STALE;
      case INVALID -> INVAL;
      case NAME_TOO_LONG -> NAMETOOLONG;
      case FILE_TOO_LARGE -> FBIG;
      case TOO_MANY_LINKS -> MLINK;
      case CROSS_DEVICE -> XDEV;
      case READ_ONLY -> ROFS;
      case NO_SPACE -> NOSPC;
      case QUOTA_EXCEEDED -> DQUOT;
      case MISMATCH -> NOT_SYNC;
      case TRY_AGAIN -> JUKEBOX;
      case IO -> IO;
    };
  }

  /** An ordinary answer, so it carries no stack trace. */
  static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;

    private Refusal(Status status) {
      super(status.name(), null, false, false);
      this.status = status;
    }

    Status status() {
      return status;
    }
  }
}
