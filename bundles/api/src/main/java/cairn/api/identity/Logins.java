package cairn.api.identity;

import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Checks who a client is, so that no secret leaves the bundle that keeps it. A network thread may
 * call it. After repeated failures from an address its answers come late, right or wrong.
 */
@ProviderType
public interface Logins {
  /** The name by which a client asks to be a guest. No user has it. */
  String GUEST = "guest";

  /**
   * A proven NTLM login.
   *
   * @param sessionBaseKey as MS-NLMP 3.3.2 defines it
   */
  record NtlmLogin(User user, byte[] sessionBaseKey) {}

  /** Checks an NTLMv2 response to a challenge; empty if the user or the response is wrong. */
  CompletableFuture<Optional<NtlmLogin>> checkNtlm(
      InetAddress client, String user, String domain, byte[] challenge, byte[] response);

  /** Checks a password that came in clear; empty if the user or the password is wrong. */
  CompletableFuture<Optional<User>> checkPassword(InetAddress client, String user, String password);
}
