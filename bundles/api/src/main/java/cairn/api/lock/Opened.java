package cairn.api.lock;

/** A new open, and the lease that it has or shares. */
public record Opened(OpenId id, LeaseState lease) {}
