package cairn.nfs.v4.wire;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.lock.LockException;
import cairn.nfs.rpc.XdrException;
import java.util.concurrent.CompletionException;

/** Those of {@code nfsstat4} (RFC 8881 section 15.1) that this server gives. */
public enum Status {
  OK(0),
  PERM(1),
  NOENT(2),
  IO(5),
  NXIO(6),
  ACCESS(13),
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
  BAD_COOKIE(10_003),
  NOTSUPP(10_004),
  TOOSMALL(10_005),
  SERVERFAULT(10_006),
  BADTYPE(10_007),
  DELAY(10_008),
  SAME(10_009),
  DENIED(10_010),
  EXPIRED(10_011),
  LOCKED(10_012),
  GRACE(10_013),
  SHARE_DENIED(10_015),
  CLID_INUSE(10_017),
  NOFILEHANDLE(10_020),
  MINOR_VERS_MISMATCH(10_021),
  STALE_CLIENTID(10_022),
  OLD_STATEID(10_024),
  BAD_STATEID(10_025),
  NOT_SAME(10_027),
  SYMLINK(10_029),
  ATTRNOTSUPP(10_032),
  NO_GRACE(10_033),
  RECLAIM_CONFLICT(10_035),
  BADXDR(10_036),
  LOCKS_HELD(10_037),
  OPENMODE(10_038),
  BADOWNER(10_039),
  BADNAME(10_041),
  OP_ILLEGAL(10_044),
  FILE_OPEN(10_046),
  BADSESSION(10_052),
  BADSLOT(10_053),
  COMPLETE_ALREADY(10_054),
  SEQ_MISORDERED(10_063),
  SEQUENCE_POS(10_064),
  REQ_TOO_BIG(10_065),
  REP_TOO_BIG(10_066),
  REP_TOO_BIG_TO_CACHE(10_067),
  RETRY_UNCACHED_REP(10_068),
  TOO_MANY_OPS(10_070),
  OP_NOT_IN_SESSION(10_071),
  CLIENTID_BUSY(10_074),
  SEQ_FALSE_RETRY(10_076),
  ENCR_ALG_UNSUPP(10_079),
  NOT_ONLY_OP(10_081),
  WRONG_TYPE(10_083);

  private final int code;

  Status(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** To be thrown by an operation that ends with this status. */
  public Refusal refusal() {
    return new Refusal(this);
  }

  /** Ends an operation with this status, unless a condition holds. */
  public void unless(boolean condition) {
    if (!condition) {
      throw refusal();
    }
  }

  /** What a failure means to a client; {@link #SERVERFAULT} if it is a bug. */
  public static Status of(Throwable failure) {
    return switch (failure) {
      case CompletionException wrapper when wrapper.getCause() instanceof Throwable cause ->
          of(cause);
      case Refusal refusal -> refusal.status;
      case FileException refusal -> of(refusal.error());
      case LockException refusal -> of(refusal.reason());
      case XdrException _ -> BADXDR;
      default -> SERVERFAULT;
    };
  }

  private static Status of(FileError error) {
    return switch (error) {
      case NOT_FOUND -> NOENT;
      case EXISTS -> EXIST;
      case NOT_DIRECTORY -> NOTDIR;
      case IS_DIRECTORY -> ISDIR;
      case NOT_EMPTY -> NOTEMPTY;
      // Linux tries LOCKED again without end, but tells its program of ACCESS.
      case ACCESS_DENIED, LOCKED, SHARING_VIOLATION -> ACCESS;
      case BAD_NAME -> BADNAME;
      case NOT_OWNER -> PERM;
      case STALE -> STALE;
      case INVALID, MISMATCH -> INVAL;
      case NAME_TOO_LONG -> NAMETOOLONG;
      case FILE_TOO_LARGE -> FBIG;
      case TOO_MANY_LINKS -> MLINK;
      case CROSS_DEVICE -> XDEV;
      case READ_ONLY -> ROFS;
      case NO_SPACE -> NOSPC;
      case QUOTA_EXCEEDED -> DQUOT;
      case TRY_AGAIN -> DELAY;
      case IO -> IO;
    };
  }

  private static Status of(LockException.Reason reason) {
    return switch (reason) {
      case SHARING_VIOLATION -> SHARE_DENIED;
      case DELETE_PENDING -> ACCESS;
      case CONFLICT -> DENIED;
      case CLOSED -> BAD_STATEID;
      case LIMIT -> NOSPC;
      case INVALID_RANGE, NOT_LOCKED, NOT_BREAKING, KEEPS_TOO_MUCH -> INVAL;
    };
  }

  /** An ordinary answer, so it carries no stack trace. */
  public static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;

    private Refusal(Status status) {
      super(status.name(), null, false, false);
      this.status = status;
    }
  }
}
