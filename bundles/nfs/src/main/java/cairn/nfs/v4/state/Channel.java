package cairn.nfs.v4.state;

import cairn.api.fs.FileService;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;

/** {@code channel_attrs4} (RFC 8881 section 18.36.3). Sizes include the RPC header. */
public record Channel(
    int requestBytes, int replyBytes, int cachedBytes, int operations, int slots) {
  /** The most that a session gets. */
  public static final Channel MAX =
      new Channel(
          FileService.MAX_TRANSFER_BYTES + 4096,
          FileService.MAX_TRANSFER_BYTES + 4096,
          2048,
          64,
          64);

  /** An RPC header and a SEQUENCE. */
  private static final int MIN_BYTES = 128;

  /** Reads what a client asks for, and cuts it down. */
  public static Channel read(XdrReader in) {
    in.readInt(); // Padding, for RDMA.
    var channel =
        new Channel(
            in.readAtMost(MAX.requestBytes),
            in.readAtMost(MAX.replyBytes),
            in.readAtMost(MAX.cachedBytes),
            in.readAtMost(MAX.operations),
            in.readAtMost(MAX.slots));
    if (in.readBoolean()) {
      in.readInt(); // A limit of RDMA.
    }
    return channel;
  }

  public void write(XdrWriter out) {
    out.writeInt(0).writeInt(requestBytes).writeInt(replyBytes).writeInt(cachedBytes);
    out.writeInt(operations).writeInt(slots).writeBoolean(false);
  }

  boolean hasRoom() {
    return requestBytes >= MIN_BYTES && replyBytes >= MIN_BYTES;
  }

  Channel withAtMost(int maxSlots) {
    return new Channel(
        requestBytes, replyBytes, cachedBytes, operations, Math.min(slots, maxSlots));
  }
}
