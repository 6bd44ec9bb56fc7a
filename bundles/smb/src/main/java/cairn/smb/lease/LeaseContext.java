package cairn.smb.lease;

import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LeaseState;
import cairn.smb.call.SmbRequest;
import cairn.smb.create.CreateReply;
import cairn.smb.create.CreateRequest;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A request for a lease: MS-SMB2 2.2.13.2.8 and 2.2.13.2.10.
 *
 * @param hasEpochs whether it is of version 2
 * @param parent the key of its directory's lease, if it names one
 */
record LeaseContext(
    LeaseRequest.Key key, Caching wanted, boolean hasEpochs, int epoch, @Nullable UUID parent) {
  private static final String TAG = "RqLs";
  private static final int V1_BYTES = 32;
  private static final int V2_BYTES = 52;
  private static final int BREAK_IN_PROGRESS = 0x2;
  private static final int HAS_PARENT = 0x4;

  /** Null if there is none, or the dialect has no leases. */
  static @Nullable LeaseContext of(SmbRequest request, CreateRequest create) {
    ByteBuf data = create.context(TAG);
    Dialect dialect = request.connection().dialect();
    if (data == null || !dialect.atLeast(Dialect.SMB_2_1)) {
      return null;
    }
    int size = data.readableBytes();
    SmbException.require(size == V1_BYTES || size == V2_BYTES, NtStatus.INVALID_PARAMETER);
    boolean v2 = size == V2_BYTES && dialect.atLeast(Dialect.SMB_3_0);
    return new LeaseContext(
        new LeaseRequest.Key(request.connection().clientGuid(), Guids.at(data, 0)),
        Caching.of(data.getIntLE(16)),
        v2,
        v2 ? data.getUnsignedShortLE(48) : 0,
        v2 && (data.getIntLE(20) & HAS_PARENT) != 0 ? Guids.at(data, 32) : null);
  }

  /** Tells the client what it has, in this request's version. */
  void answer(CreateReply reply, LeaseState state) {
    reply.setOplockLevel(OplockLevel.LEASE);
    ByteBuf out = Guids.write(reply.context(TAG), key.lease()).writeIntLE(state.held().bits());
    out.writeIntLE((state.breaking() ? BREAK_IN_PROGRESS : 0) | (parent == null ? 0 : HAS_PARENT));
    out.writeLongLE(0);
    if (hasEpochs) {
      Guids.write(out, parent == null ? Guids.NONE : parent);
      out.writeShortLE(state.epoch()).writeShortLE(0);
    }
  }
}
