package cairn.nfs.nlm;

import cairn.api.lock.ByteRange;
import cairn.nfs.export.WireHandle;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;

/**
 * An {@code nlm4_lock}, or the start of an {@code nlm4_share}, with the addresses that it came by.
 *
 * @param machine what the client calls itself
 * @param process the {@code svid}; 0 in a share
 * @param lengthBytes 0 for all that follows the offset
 */
@SuppressWarnings("ArrayRecordComponent")
record Claim(
    Route route,
    String machine,
    byte[] handle,
    byte[] owner,
    int process,
    long offsetBytes,
    long lengthBytes) {
  /** The most that any name or opaque of the protocol may have. */
  static final int MAX_OBJECT_BYTES = 1024;

  /** The last byte that a POSIX range can have. */
  private static final long LAST_BYTE = -2;

  static Claim readLock(RpcCall call) {
    Claim start = readShare(call);
    XdrReader in = call.arguments();
    return new Claim(
        start.route,
        start.machine,
        start.handle,
        start.owner,
        in.readInt(),
        in.readLong(),
        in.readLong());
  }

  static Claim readShare(RpcCall call) {
    XdrReader in = call.arguments();
    return new Claim(
        Route.of(call),
        in.readString(MAX_OBJECT_BYTES),
        in.readOpaque(MAX_OBJECT_BYTES),
        in.readOpaque(MAX_OBJECT_BYTES),
        0,
        0,
        0);
  }

  /** Writes a range's offset and length. No length on the wire means an empty one. */
  static void writeRange(XdrWriter out, ByteRange range) {
    long length = range.lengthBytes() == 0 ? 1 : range.lengthBytes();
    out.writeLong(range.offsetBytes()).writeLong(range.lastByte() == LAST_BYTE ? 0 : length);
  }

  void writeTo(XdrWriter out) {
    out.writeString(machine).writeOpaque(handle).writeOpaque(owner).writeInt(process);
    out.writeLong(offsetBytes).writeLong(lengthBytes);
  }

  WireHandle wireHandle() {
    return WireHandle.of(handle).orElseThrow(NlmStatus.STALE_FH::refusal);
  }

  ByteRange range(boolean exclusive) {
    return new ByteRange(
        offsetBytes, lengthBytes == 0 ? LAST_BYTE - offsetBytes + 1 : lengthBytes, exclusive);
  }
}
