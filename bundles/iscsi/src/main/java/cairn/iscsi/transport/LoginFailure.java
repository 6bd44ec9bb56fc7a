package cairn.iscsi.transport;

/** A refused login. Its message goes to the event log, so it quotes nothing that was sent. */
final class LoginFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Status classes and details (RFC 7143 section 11.13.5). */
  enum Status {
    INITIATOR_ERROR(0x0200),
    AUTHENTICATION_FAILURE(0x0201),
    NOT_FOUND(0x0203),
    UNSUPPORTED_VERSION(0x0205),
    TOO_MANY_CONNECTIONS(0x0206),
    MISSING_PARAMETER(0x0207),
    SESSION_TYPE_NOT_SUPPORTED(0x0209),
    NO_SUCH_SESSION(0x020a),
    INVALID_DURING_LOGIN(0x020b),
    SERVICE_UNAVAILABLE(0x0301),
    OUT_OF_RESOURCES(0x0302);

    private final int code;

    Status(int code) {
      this.code = code;
    }
  }

  private final Status status;

  LoginFailure(Status status, String reason) {
    super(reason, null, false, false);
    this.status = status;
  }

  static void require(boolean valid, Status otherwise, String reason) {
    if (!valid) {
      throw new LoginFailure(otherwise, reason);
    }
  }

  int code() {
    return status.code;
  }
}
