package cairn.smb.wire;

import io.netty.buffer.ByteBuf;

/** How a client names an open: MS-SMB2 2.2.14.1. */
public record FileId(long persistentId, long volatileId) {
  public static final int BYTES = 16;

  /** No open; in a related request, that of the request before it. */
  public static final FileId NONE = new FileId(-1, -1);

  public static FileId at(ByteBuf bytes, int index) {
    return new FileId(bytes.getLongLE(index), bytes.getLongLE(index + Long.BYTES));
  }

  public void writeTo(ByteBuf out) {
    out.writeLongLE(persistentId).writeLongLE(volatileId);
  }
}
