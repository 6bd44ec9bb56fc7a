package cairn.identity;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Principal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnixSidsTest {
  @ParameterizedTest
  @CsvSource({
    "S-1-22-1-0, USER, 0",
    "S-1-22-1-4294967295, USER, -1",
    "S-1-22-2-100, GROUP, 100",
    "S-1-1-0, EVERYONE, 0",
    "S-1-3-0, CREATOR_OWNER, 0",
    "S-1-3-1, CREATOR_GROUP, 0",
    "S-1-3-4, OWNER, 0",
    "S-1-5-11, AUTHENTICATED, 0",
    "S-1-22-1-4294967296, FOREIGN, 0",
    "S-1-22-1-0-1, FOREIGN, 0",
    "S-1-5-21-1-2-3-500, FOREIGN, 0"
  })
  void aSidMeansOnePrincipalAndComesBack(String sid, Principal.Kind kind, int id) {
    var sids = new UnixSids();
    Principal principal = sids.principal(sid);
    assertThat(principal)
        .isEqualTo(new Principal(kind, id, kind == Principal.Kind.FOREIGN ? sid : ""));
    assertThat(sids.sid(principal)).isEqualTo(sid);
  }
}
