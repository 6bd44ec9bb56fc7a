package cairn.api.lock;

/** A locked range, and the open that has it. */
public record HeldRange(OpenId open, ByteRange range) {}
