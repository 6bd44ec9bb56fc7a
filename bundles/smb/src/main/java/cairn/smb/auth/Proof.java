package cairn.smb.auth;

import cairn.api.identity.User;
import org.jspecify.annotations.Nullable;

/**
 * Who a client has shown itself to be.
 *
 * @param user null for a guest
 * @param anonymous whether a guest gave no name at all
 * @param sessionKey empty for a guest
 */
public record Proof(@Nullable User user, boolean anonymous, byte[] sessionKey) {}
