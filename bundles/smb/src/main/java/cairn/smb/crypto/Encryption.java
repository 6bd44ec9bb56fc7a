package cairn.smb.crypto;

/** The ciphers of MS-SMB2 2.2.3.1.2, the fastest first. */
public enum Encryption {
  AES_128_GCM(2, 16),
  AES_256_GCM(4, 32),
  AES_128_CCM(1, 16),
  AES_256_CCM(3, 32);

  private final int code;
  private final int keyBytes;

  Encryption(int code, int keyBytes) {
    this.code = code;
    this.keyBytes = keyBytes;
  }

  public int code() {
    return code;
  }

  int keyBytes() {
    return keyBytes;
  }

  Aead with(byte[] key) {
    return this == AES_128_GCM || this == AES_256_GCM ? new Gcm(key) : new Ccm(key);
  }
}
