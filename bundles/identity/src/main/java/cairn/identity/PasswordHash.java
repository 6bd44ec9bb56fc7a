package cairn.identity;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.digests.MD4Digest;

/** A password's NT hash. It is as good as the password, so it has no text but for storage. */
final class PasswordHash {
  static final int MAX_PASSWORD_CHARACTERS = 256;

  private static final int BYTES = 16;

  /** A proof, the fixed part of the client's challenge, and the end of its list of pairs. */
  private static final int MIN_RESPONSE_BYTES = BYTES + 28 + 4;

  private final byte[] hash;

  private PasswordHash(byte[] hash) {
    this.hash = hash;
  }

  /**
   * Hashes a password.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  static PasswordHash of(String password) {
    if (password.isEmpty()
        || password.length() > MAX_PASSWORD_CHARACTERS
        || password.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "a password is one line of 1 to " + MAX_PASSWORD_CHARACTERS + " characters");
    }
    return new PasswordHash(digest(password));
  }

  private static byte[] digest(String password) {
    byte[] text = password.getBytes(UTF_16LE);
    byte[] hash = new byte[BYTES];
    var md4 = new MD4Digest();
    md4.update(text, 0, text.length);
    md4.doFinal(hash, 0);
    return hash;
  }

  /** One whose password nobody knows. */
  static PasswordHash unknown() {
    byte[] hash = new byte[BYTES];
    new SecureRandom().nextBytes(hash);
    return new PasswordHash(hash);
  }

  static PasswordHash fromStored(String hex) {
    return new PasswordHash(HexFormat.of().parseHex(hex));
  }

  boolean matches(String password) {
    return MessageDigest.isEqual(hash, digest(password));
  }

  String stored() {
    return HexFormat.of().formatHex(hash);
  }

  /**
   * The session base key, if an NTLMv2 response proves this password: MS-NLMP 3.3.2. Clients differ
   * in which spelling of the domain they hash.
   */
  Optional<byte[]> check(String user, String domain, byte[] challenge, byte[] response) {
    if (response.length < MIN_RESPONSE_BYTES) {
      return Optional.empty();
    }
    byte[] proof = Arrays.copyOf(response, BYTES);
    byte[] rest = Arrays.copyOfRange(response, BYTES, response.length);
    return Stream.of(domain, domain.toUpperCase(Locale.ROOT), "")
        .map(spelling -> hmac(hash, (user.toUpperCase(Locale.ROOT) + spelling).getBytes(UTF_16LE)))
        .filter(key -> MessageDigest.isEqual(proof, hmac(key, challenge, rest)))
        .map(key -> hmac(key, proof))
        .findFirst();
  }

  private static byte[] hmac(byte[] key, byte[]... parts) {
    try {
      Mac mac = Mac.getInstance("HmacMD5");
      mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
      Stream.of(parts).forEach(mac::update);
      return mac.doFinal();
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException("the JDK has no HMAC-MD5", missing);
    }
  }
}
