package cairn.nfs.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import cairn.api.fs.Credentials;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "rw=10.0.0.7 10.0.0.7 rw",
        "rw=10.0.0.7 10.0.0.8 none",
        "rw=10.0.0.0/23 10.0.1.255 rw",
        "rw=10.0.0.0/23 10.0.2.0 none",
        "rw=0.0.0.0/0 200.1.2.3 rw",
        "rw=0.0.0.0/0 ::1 none",
        "ro=* ::1 ro",
        "rw=10.0.0.0/8,ro=10.1.0.0/16 10.1.2.3 ro",
        "ro=10.0.0.0/8,rw=10.1.2.3 10.1.2.3 rw",
        "rw=10.0.0.7,ro=10.0.0.7 10.0.0.7 ro",
        "rw=10.0.0.1:[fd00::]/64:10.0.0.2:[::1] fd00::5 rw",
        "rw=10.0.0.1:[fd00::]/64:10.0.0.2:[::1] fd01::5 none",
        "rw=10.0.0.1:[fd00::]/64:10.0.0.2:[::1] 10.0.0.2 rw",
        "rw=10.0.0.1,root=10.0.0.2 10.0.0.2 none"
      })
  void theNarrowestMatchDecides(String text, String client, String expected) {
    Rules rules = Rules.parse(text);

    assertThat(
            rules
                .admit(InetAddress.ofLiteral(client), null)
                .map(admission -> admission.writable() ? "rw" : "ro")
                .orElse("none"))
        .isEqualTo(expected);
    assertThat(Rules.parse(rules.toString())).hasToString(rules.toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "rw",
        "rw=",
        "rw=host",
        "rw=10",
        "rw=10.0.0.256",
        "rw=010.0.0.1",
        "rw=10.0.0.0/33",
        "rw=10.0.0.1,10.0.0.2",
        "rw=10.0.0.1:",
        "rw=::1",
        "rw=[zz]",
        "root=*",
        "rw=*,sec=sys",
        "rw=10.0.0.1 "
      })
  void badRulesAreRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Rules.parse(text));
  }

  @Test
  void hostsHaveALimit() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Rules.parse("rw=*" + ":*".repeat(Rules.MAX_HOSTS)))
        .withMessageContaining("at most");
  }

  @Test
  void rootIsSquashedUnlessItsClientIsNamed() {
    Rules rules = Rules.parse("rw=*,root=10.0.0.1");
    var root = new Credentials(0, 0, List.of(0, 5));
    var user = new Credentials(1000, 100, List.of(5));
    var nobody = new Credentials(Rules.NOBODY, Rules.NOBODY, List.of());

    assertThat(as(rules, "10.0.0.1", root)).isEqualTo(root);
    assertThat(as(rules, "10.0.0.2", root))
        .isEqualTo(new Credentials(Rules.NOBODY, Rules.NOBODY, List.of(5)));
    assertThat(as(rules, "10.0.0.2", user)).isEqualTo(user);
    assertThat(as(rules, "10.0.0.1", null)).isEqualTo(nobody);
  }

  private static Credentials as(Rules rules, String client, Credentials claimed) {
    return rules.admit(InetAddress.ofLiteral(client), claimed).orElseThrow().credentials();
  }
}
