package cairn.smb.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Credentials;
import cairn.api.identity.User;
import cairn.smb.auth.Proof;
import cairn.smb.crypto.Signing;
import cairn.smb.wire.Dialect;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What somebody between the client and the filer must not be able to do to a session. */
class SessionTest {
  @Test
  void aDemandForSigningInNegotiateHoldsWithoutOneInTheLogin() {
    assertThat(annsSession(Terms.SIGNING_REQUIRED).requiresSigning()).isTrue();
    assertThat(annsSession(Terms.SIGNING_ENABLED).requiresSigning()).isFalse();
  }

  @Test
  void onlyTheHolderOfItsKeyChangesWhoItIs() {
    Session session = annsSession(Terms.SIGNING_ENABLED);
    session.loggedIn(proof("ann"), false, false);
    for (Proof other : List.of(proof("bob"), new Proof(null, true, new byte[0]))) {
      assertThatThrownBy(() -> session.loggedIn(other, false, false)).hasMessage("ACCESS_DENIED");
      assertThat(session.userName()).isEqualTo("ann");
    }
    session.loggedIn(proof("bob"), false, true);
    assertThat(session.userName()).isEqualTo("bob");
  }

  @SuppressWarnings("NullAway") // A login that has been proven needs no service.
  private static Session annsSession(int securityMode) {
    var server =
        new Server(
            "FILER", new UUID(0, 1), () -> false, null, null, null, new Sessions(), null, null);
    var connection = new Connection(server, null);
    var offer = new Terms.Offer(0, new UUID(0, 2), securityMode);
    connection.settle(new Terms(Dialect.SMB_3_0_2, offer, false, Signing.AES_CMAC, null));
    Session session = connection.newSession();
    session.loggedIn(proof("ann"), false, false);
    return session;
  }

  private static Proof proof(String name) {
    return new Proof(new User(name, Credentials.ROOT), false, new byte[16]);
  }
}
