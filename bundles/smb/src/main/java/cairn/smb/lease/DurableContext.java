package cairn.smb.lease;

import cairn.smb.call.SmbRequest;
import cairn.smb.create.CreateReply;
import cairn.smb.create.CreateRequest;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a CREATE says about durability: MS-SMB2 2.2.13.2.3, .4, .11 and .12.
 *
 * @param createGuid null in version 1
 * @param reconnect the open that it wants back; null if it asks for a new one
 */
record DurableContext(@Nullable UUID createGuid, Duration timeout, @Nullable FileId reconnect) {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(1);
  private static final Duration MAX_TIMEOUT = Duration.ofMinutes(5);

  /** Null if it says nothing. */
  static @Nullable DurableContext of(SmbRequest request, CreateRequest create) {
    boolean v2 = request.connection().dialect().atLeast(Dialect.SMB_3_0);
    ByteBuf ask = sized(create, "DHnQ", 16);
    ByteBuf again = sized(create, "DHnC", 16);
    ByteBuf ask2 = v2 ? sized(create, "DH2Q", 32) : null;
    ByteBuf again2 = v2 ? sized(create, "DH2C", 36) : null;
    int kinds =
        (ask != null || again != null ? 1 : 0) + (ask2 == null ? 0 : 1) + (again2 == null ? 0 : 1);
    SmbException.require(kinds <= 1, NtStatus.INVALID_PARAMETER);
    if (again2 != null) {
      return new DurableContext(
          Guids.at(again2, FileId.BYTES), Duration.ZERO, FileId.at(again2, 0));
    }
    if (again != null) {
      return new DurableContext(null, Duration.ZERO, FileId.at(again, 0));
    }
    if (ask2 != null) {
      long millis = Math.min(ask2.getUnsignedIntLE(0), MAX_TIMEOUT.toMillis());
      return new DurableContext(
          Guids.at(ask2, 16), millis == 0 ? DEFAULT_TIMEOUT : Duration.ofMillis(millis), null);
    }
    return ask == null ? null : new DurableContext(null, DEFAULT_TIMEOUT, null);
  }

  /** Tells the client that its open is durable. None is persistent. */
  void answer(CreateReply reply) {
    if (createGuid == null) {
      reply.context("DHnQ").writeLongLE(0);
    } else {
      reply.context("DH2Q").writeIntLE((int) timeout.toMillis()).writeIntLE(0);
    }
  }

  private static @Nullable ByteBuf sized(CreateRequest create, String tag, int bytes) {
    ByteBuf data = create.context(tag);
    SmbException.require(data == null || data.readableBytes() == bytes, NtStatus.INVALID_PARAMETER);
    return data;
  }
}
