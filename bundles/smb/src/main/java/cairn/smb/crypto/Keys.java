package cairn.smb.crypto;

import cairn.smb.wire.Dialect;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Derives a session's keys from the one that its login gave: MS-SMB2 3.1.4.2 and 3.3.5.5.3. */
public final class Keys {
  private static final int SIGNING_KEY_BYTES = 16;

  private final Dialect dialect;
  private final byte[] sessionKey;
  private final PreauthHash hash;

  public Keys(Dialect dialect, byte[] sessionKey, PreauthHash hash) {
    this.dialect = dialect;
    this.sessionKey = sessionKey.clone();
    this.hash = hash;
  }

  public Signer signer(Signing algorithm) {
    return new Signer(
        algorithm,
        dialect.atLeast(Dialect.SMB_3_0)
            ? derive("SMBSigningKey", "SMB2AESCMAC", "SmbSign", SIGNING_KEY_BYTES)
            : sessionKey);
  }

  public Sealer sealer(Encryption cipher) {
    return new Sealer(
        cipher.with(derive("SMBS2CCipherKey", "SMB2AESCCM", "ServerOut", cipher.keyBytes())),
        cipher.with(derive("SMBC2SCipherKey", "SMB2AESCCM", "ServerIn ", cipher.keyBytes())));
  }

  /** SP 800-108 in counter mode. Before 3.1.1 the label differs, and the context is a text. */
  private byte[] derive(String label, String oldLabel, String oldContext, int keyBytes) {
    boolean hashed = dialect == Dialect.SMB_3_1_1;
    byte[] block =
        Primitives.hmac(
            "HmacSHA256",
            sessionKey,
            bigEndian(1),
            terminated(hashed ? label : oldLabel),
            new byte[1],
            hashed ? hash.value() : terminated(oldContext),
            bigEndian(keyBytes * Byte.SIZE));
    return Arrays.copyOf(block, keyBytes);
  }

  private static byte[] terminated(String text) {
    return (text + '\0').getBytes(StandardCharsets.US_ASCII);
  }

  private static byte[] bigEndian(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }
}
