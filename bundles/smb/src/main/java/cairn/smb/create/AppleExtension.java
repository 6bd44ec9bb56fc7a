package cairn.smb.create;

import static cairn.smb.wire.SmbException.require;

import cairn.smb.call.SmbConnection;
import cairn.smb.call.SmbRequest;
import cairn.smb.name.Utf16;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;

/** The AAPL context, by which macOS asks what the server can do for it. */
public final class AppleExtension {
  private static final String TAG = "AAPL";
  private static final String MODEL = "Cairn";
  private static final int REQUEST_BYTES = 24;
  private static final int SERVER_QUERY = 1;

  // What is asked for.
  private static final int SERVER_CAPABILITIES = 0x1;
  private static final int VOLUME_CAPABILITIES = 0x2;
  private static final int MODEL_NAME = 0x4;

  // What the server and the volume can do.
  private static final int COPY_FILE = 0x2;
  private static final int UNIX_BASED = 0x4;
  private static final int FULL_SYNC = 0x4;

  private AppleExtension() {}

  /** Whether a client has been told that a copy of no chunks copies a whole file. */
  public static boolean isNegotiated(SmbConnection connection) {
    return connection.attachments().find(AppleExtension.class).isPresent();
  }

  static void answer(SmbRequest request, CreateRequest create, CreateReply reply) {
    ByteBuf query = create.context(TAG);
    if (query == null) {
      return;
    }
    require(
        query.readableBytes() == REQUEST_BYTES && query.getIntLE(0) == SERVER_QUERY,
        NtStatus.INVALID_PARAMETER);
    long asked = query.getLongLE(8) & (SERVER_CAPABILITIES | VOLUME_CAPABILITIES | MODEL_NAME);
    ByteBuf out = reply.context(TAG).writeLongLE(SERVER_QUERY).writeLongLE(asked);
    if ((asked & SERVER_CAPABILITIES) != 0) {
      out.writeLongLE(COPY_FILE | UNIX_BASED);
      request.connection().attachments().get(AppleExtension.class, AppleExtension::new);
    }
    if ((asked & VOLUME_CAPABILITIES) != 0) {
      out.writeLongLE(FULL_SYNC);
    }
    if ((asked & MODEL_NAME) != 0) {
      Utf16.write(out.writeIntLE(0).writeIntLE(Utf16.lengthBytes(MODEL)), MODEL);
    }
  }
}
