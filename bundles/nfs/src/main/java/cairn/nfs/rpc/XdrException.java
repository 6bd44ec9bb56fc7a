package cairn.nfs.rpc;

/** Bytes that are not what the protocol puts there. */
public final class XdrException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public XdrException(String message) {
    super(message, null, false, false);
  }
}
