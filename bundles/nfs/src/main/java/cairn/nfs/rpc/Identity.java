package cairn.nfs.rpc;

import cairn.api.fs.Credentials;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who a call claims to come from.
 *
 * @param user null for AUTH_NONE
 * @param machine a hash of the name that the client gives itself
 */
public record Identity(@Nullable Credentials user, int machine) {
  public static final int AUTH_NONE = 0;
  public static final int AUTH_SYS = 1;

  private static final int MAX_BODY_BYTES = 400;
  private static final int MAX_MACHINE_NAME_BYTES = 255;
  private static final int MAX_GROUPS = 16;

  /** Reads the credential and the verifier of a call (RFC 5531 section 8.2). */
  static Identity read(XdrReader in) {
    int flavor = in.readInt();
    int bodyBytes = XdrWriter.padded(in.readUpTo(MAX_BODY_BYTES));
    int afterBytes = in.remainingBytes() - bodyBytes;
    Identity identity =
        switch (flavor) {
          case AUTH_NONE -> new Identity(null, 0);
          case AUTH_SYS -> readSystem(in);
          default -> throw new XdrException("unknown flavor of credential");
        };
    if (in.remainingBytes() < afterBytes) {
      throw new XdrException("the credential is longer than it says");
    }
    in.skip(in.remainingBytes() - afterBytes);
    in.readInt(); // The verifier, which means nothing in these flavors.
    in.skip(in.readUpTo(MAX_BODY_BYTES));
    return identity;
  }

  /** RFC 5531 appendix A. */
  public static Identity readSystem(XdrReader in) {
    in.readInt(); // The stamp.
    int machine = 0;
    for (int left = in.readUpTo(MAX_MACHINE_NAME_BYTES); left > 0; left -= Integer.BYTES) {
      machine = 31 * machine + in.readInt();
    }
    int uid = in.readInt();
    int gid = in.readInt();
    Integer[] groups = new Integer[in.readUpTo(MAX_GROUPS)];
    for (int i = 0; i < groups.length; i++) {
      groups[i] = in.readInt();
    }
    return new Identity(new Credentials(uid, gid, List.of(groups)), machine);
  }
}
