package cairn.api.lock;

import cairn.api.fs.Handle;

/**
 * An open.
 *
 * @param owner positive; what its requests give as {@link cairn.api.fs.Caller#owner}
 */
public record OpenId(Handle file, long owner) {}
