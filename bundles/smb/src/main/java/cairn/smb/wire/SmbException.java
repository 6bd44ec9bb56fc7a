package cairn.smb.wire;

/** A refusal. It is an ordinary answer, so it carries no stack trace. */
public final class SmbException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final NtStatus status;
  private final byte[] errorData;

  public SmbException(NtStatus status) {
    this(status, new byte[0]);
  }

  /** A refusal whose ERROR response has ErrorData: MS-SMB2 2.2.2. */
  public SmbException(NtStatus status, byte[] errorData) {
    super(status.name(), null, false, false);
    this.status = status;
    this.errorData = errorData.clone();
  }

  /** Refuses with a status unless a condition holds. */
  public static void require(boolean condition, NtStatus otherwise) {
    if (!condition) {
      throw new SmbException(otherwise);
    }
  }

  public NtStatus status() {
    return status;
  }

  public byte[] errorData() {
    return errorData.clone();
  }
}
