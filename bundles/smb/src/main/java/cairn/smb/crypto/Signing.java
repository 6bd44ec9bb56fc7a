package cairn.smb.crypto;

/** The signing algorithms of MS-SMB2 2.2.3.1.7, the fastest first. */
public enum Signing {
  AES_GMAC(2),
  AES_CMAC(1),
  HMAC_SHA256(0);

  private final int code;

  Signing(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }
}
