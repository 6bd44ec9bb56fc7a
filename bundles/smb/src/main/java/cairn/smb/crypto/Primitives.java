package cairn.smb.crypto;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's algorithms, which every JDK must have, without their checked exceptions. */
public final class Primitives {
  private static final SecureRandom RANDOM = new SecureRandom();

  /** Work that fails only if the JDK is broken. */
  @FunctionalInterface
  interface Work<T> {
    T run() throws GeneralSecurityException;
  }

  private Primitives() {}

  public static byte[] random(int bytes) {
    byte[] result = new byte[bytes];
    RANDOM.nextBytes(result);
    return result;
  }

  public static byte[] digest(String algorithm, byte[]... parts) {
    MessageDigest digest = sure(() -> MessageDigest.getInstance(algorithm));
    Arrays.stream(parts).forEach(digest::update);
    return digest.digest();
  }

  public static byte[] hmac(String algorithm, byte[] key, byte[]... parts) {
    Mac mac = mac(algorithm, key);
    Arrays.stream(parts).forEach(mac::update);
    return mac.doFinal();
  }

  public static byte[] rc4(byte[] key, byte[] text) {
    return sure(
        () -> {
          Cipher cipher = Cipher.getInstance("ARCFOUR");
          cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "ARCFOUR"));
          return cipher.doFinal(text);
        });
  }

  static Mac mac(String algorithm, byte[] key) {
    return sure(
        () -> {
          Mac mac = Mac.getInstance(algorithm);
          mac.init(new SecretKeySpec(key, algorithm));
          return mac;
        });
  }

  static <T> T sure(Work<T> work) {
    try {
      return work.run();
    } catch (GeneralSecurityException broken) {
      throw new IllegalStateException("the JDK's cryptography failed", broken);
    }
  }
}
