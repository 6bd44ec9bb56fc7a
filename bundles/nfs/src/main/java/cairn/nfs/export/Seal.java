package cairn.nfs.export;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** One volume's message authentication code. Any thread may use it. */
final class Seal {
  private static final String ALGORITHM = "HmacSHA256";

  private final ThreadLocal<Mac> macs;

  Seal(byte[] key) {
    var secret = new SecretKeySpec(key, ALGORITHM);
    macs = ThreadLocal.withInitial(() -> newMac(secret));
  }

  /** The code of a message's first bytes, followed by a number that is not sent. */
  byte[] of(byte[] message, int lengthBytes, long context) {
    Mac mac = macs.get();
    mac.update(message, 0, lengthBytes);
    mac.update(ByteBuffer.allocate(Long.BYTES).putLong(context).array());
    return mac.doFinal();
  }

  private static Mac newMac(SecretKeySpec secret) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(secret);
      return mac;
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException("every JDK has " + ALGORITHM, missing);
    }
  }
}
