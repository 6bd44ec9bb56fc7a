package cairn.smb.session;

import cairn.smb.crypto.Encryption;
import cairn.smb.crypto.Signing;
import cairn.smb.wire.Dialect;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What NEGOTIATE settled.
 *
 * @param offer what the client said of itself; null if it said it in SMB1
 * @param cipher null if the connection cannot encrypt
 */
public record Terms(
    Dialect dialect,
    @Nullable Offer offer,
    boolean signingRequired,
    Signing signing,
    @Nullable Encryption cipher) {
  static final int SIGNING_ENABLED = 0x1;
  static final int SIGNING_REQUIRED = 0x2;
  static final int CAN_ENCRYPT = 0x40;
  private static final int LEASING = 0x2;
  private static final int LARGE_MTU = 0x4;

  /** The fields of a client's NEGOTIATE that it repeats later, under its signature. */
  record Offer(int capabilities, UUID guid, int securityMode) {}

  /** The client's demand counts from here too, where it cannot be removed unnoticed. */
  boolean eitherRequiresSigning() {
    return signingRequired || (offer != null && (offer.securityMode() & SIGNING_REQUIRED) != 0);
  }

  int securityMode() {
    return SIGNING_ENABLED | (signingRequired ? SIGNING_REQUIRED : 0);
  }

  int capabilities() {
    return (dialect == Dialect.SMB_2_0_2 ? 0 : LEASING | LARGE_MTU)
        | (cipher == null || dialect == Dialect.SMB_3_1_1 ? 0 : CAN_ENCRYPT);
  }
}
