package cairn.iscsi.transport;

import org.jspecify.annotations.Nullable;

/**
 * One initiator's CHAP settings.
 *
 * @param inbound what it must prove
 * @param outbound what the filer proves if it asks; null if it may not ask
 */
public record Secrets(Account inbound, @Nullable Account outbound) {
  /** A CHAP name and its secret. */
  public record Account(String user, String secret) {
    @Override
    public String toString() {
      return user;
    }
  }
}
