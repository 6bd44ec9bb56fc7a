package cairn.identity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** The example of MS-NLMP 4.2.4. */
class PasswordHashTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final byte[] CHALLENGE = HEX.parseHex("0123456789abcdef");
  private static final byte[] RESPONSE =
      HEX.parseHex(
          "68cd0ab851e51c96aabc927bebef6a1c"
              + "01010000000000000000000000000000aaaaaaaaaaaaaaaa00000000"
              + "02000c0044006f006d00610069006e0001000c00530065007200760065007200"
              + "0000000000000000");

  private final PasswordHash hash = PasswordHash.of("Password");

  @Test
  void theRightResponseGivesTheSessionKey() {
    assertThat(hash.stored()).isEqualTo("a4f49c406510bdcab6824ee7c30fd852");
    assertThat(hash.check("User", "Domain", CHALLENGE, RESPONSE).map(HEX::formatHex))
        .contains("8de40ccadbc14a82f15cb0ad0de95ca3");
  }

  @Test
  void anythingElseGivesNone() {
    assertThat(PasswordHash.of("password").check("User", "Domain", CHALLENGE, RESPONSE)).isEmpty();
    assertThat(hash.check("Other", "Domain", CHALLENGE, RESPONSE)).isEmpty();
    assertThat(hash.check("User", "Domain", new byte[8], RESPONSE)).isEmpty();
    for (int length = 0; length < RESPONSE.length; length++) {
      assertThat(hash.check("User", "Domain", CHALLENGE, Arrays.copyOf(RESPONSE, length)))
          .isEmpty();
    }
  }
}
