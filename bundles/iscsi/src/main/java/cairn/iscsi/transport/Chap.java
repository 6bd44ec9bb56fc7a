package cairn.iscsi.transport;

import static cairn.iscsi.transport.LoginFailure.Status.AUTHENTICATION_FAILURE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One exchange of CHAP (RFC 7143 section 12.1.3, RFC 1994). */
final class Chap {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Map<String, String> ALGORITHMS =
      Map.of("5", "MD5", "6", "SHA-1", "7", "SHA-256", "8", "SHA3-256");
  private static final int MAX_CHALLENGE_BYTES = 1024;

  private final Secrets secrets;
  private final MessageDigest hash;
  private final int identifier = RANDOM.nextInt(256);
  private final byte[] challenge;

  /** Chooses the first algorithm that is offered and known, and challenges the initiator. */
  Chap(Secrets secrets, Map<String, String> offers, Map<String, String> answers) {
    this.secrets = secrets;
    String chosen = Parameters.firstOf(take(offers, "CHAP_A"), List.copyOf(ALGORITHMS.keySet()));
    require(ALGORITHMS.containsKey(chosen), "it offers no known CHAP algorithm");
    try {
      hash = MessageDigest.getInstance(ALGORITHMS.get(chosen));
    } catch (NoSuchAlgorithmException missing) {
      throw new IllegalStateException(missing);
    }
    challenge = new byte[hash.getDigestLength()];
    RANDOM.nextBytes(challenge);
    answers.put("CHAP_A", chosen);
    answers.put("CHAP_I", Integer.toString(identifier));
    answers.put("CHAP_C", TextKeys.hexadecimal(challenge));
  }

  /** Checks the initiator's response. Only then is its own challenge answered, if it has one. */
  void verify(Map<String, String> offers, Map<String, String> answers) {
    byte[] user = take(offers, "CHAP_N").getBytes(UTF_8);
    byte[] response = TextKeys.binary(take(offers, "CHAP_R"));
    Secrets.Account inbound = secrets.inbound();
    boolean known = MessageDigest.isEqual(user, inbound.user().getBytes(UTF_8));
    boolean proven = MessageDigest.isEqual(response, respond(identifier, inbound, challenge));
    require(known && proven, "its CHAP name or secret is wrong");
    if (offers.containsKey("CHAP_I") || offers.containsKey("CHAP_C")) {
      require(secrets.outbound() != null, "it asks for mutual CHAP, which is not set up for it");
      Secrets.Account outbound = Objects.requireNonNull(secrets.outbound());
      long theirIdentifier = TextKeys.number(take(offers, "CHAP_I"));
      byte[] theirs = TextKeys.binary(take(offers, "CHAP_C"));
      require(theirIdentifier >= 0 && theirIdentifier < 256, "its CHAP identifier is no byte");
      require(theirs.length > 0 && theirs.length <= MAX_CHALLENGE_BYTES, "its challenge is unfit");
      require(!MessageDigest.isEqual(theirs, challenge), "it sent our own challenge back");
      answers.put("CHAP_N", outbound.user());
      answers.put("CHAP_R", TextKeys.hexadecimal(respond((int) theirIdentifier, outbound, theirs)));
    }
  }

  private byte[] respond(int id, Secrets.Account account, byte[] to) {
    hash.update((byte) id);
    hash.update(account.secret().getBytes(UTF_8));
    return hash.digest(to);
  }

  private static String take(Map<String, String> offers, String key) {
    require(offers.containsKey(key), "it left out " + key);
    return Objects.requireNonNull(offers.remove(key));
  }

  private static void require(boolean valid, String reason) {
    LoginFailure.require(valid, AUTHENTICATION_FAILURE, reason);
  }
}
