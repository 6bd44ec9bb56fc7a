package cairn.smb.query;

import static cairn.smb.wire.SmbException.require;

import cairn.smb.call.SmbRequest;
import cairn.smb.name.Utf16;
import cairn.smb.open.FileClient;
import cairn.smb.open.Open;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;

/** One QUERY_INFO: whom it asks about, and where the answer goes. */
record Query(SmbRequest request, Open open, FileClient client, ByteBuf out, int maxBytes) {
  /** Refuses a client that has no room for the fixed part of an answer. */
  void requireRoom(int bytes) {
    require(maxBytes >= bytes, NtStatus.INFO_LENGTH_MISMATCH);
  }

  /** Writes a name behind its length. */
  void writeName(String name) {
    Utf16.write(out.writeIntLE(Utf16.lengthBytes(name)), name);
  }
}
