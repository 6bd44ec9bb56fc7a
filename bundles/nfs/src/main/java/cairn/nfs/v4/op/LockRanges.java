package cairn.nfs.v4.op;

import cairn.api.lock.ByteRange;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.wire.Status;

/** Byte ranges on the wire (RFC 8881 section 18.10.3). A length of all ones reaches the end. */
final class LockRanges {
  private static final long TO_THE_END = -1;
  private static final int READ_LT = 1;
  private static final int WRITE_LT = 2;
  private static final int WRITEW_LT = 4;

  private LockRanges() {}

  /** Whether a {@code nfs_lock_type4} is exclusive. A client that would wait asks again. */
  static boolean readKind(XdrReader in) {
    int kind = in.readUpTo(WRITEW_LT);
    Status.BADXDR.unless(kind >= READ_LT);
    return kind == WRITE_LT || kind == WRITEW_LT;
  }

  static ByteRange read(XdrReader in, boolean exclusive) {
    long offsetBytes = in.readLong();
    long lengthBytes = in.readLong();
    long leftBytes = ~offsetBytes;
    long ownBytes = lengthBytes == TO_THE_END ? leftBytes : lengthBytes;
    Status.INVAL.unless(ownBytes != 0 && Long.compareUnsigned(ownBytes, leftBytes) <= 0);
    return new ByteRange(offsetBytes, ownBytes, exclusive);
  }

  /**
   * Ends a compound with {@code LOCK4denied}. The holder may be of any protocol, and is not named.
   */
  static void deny(Compound compound, ByteRange obstacle) {
    boolean toTheEnd = Long.compareUnsigned(obstacle.lengthBytes(), ~obstacle.offsetBytes()) >= 0;
    XdrWriter out = compound.out().writeLong(obstacle.offsetBytes());
    out.writeLong(toTheEnd ? TO_THE_END : obstacle.lengthBytes());
    out.writeInt(obstacle.exclusive() ? WRITE_LT : READ_LT).writeLong(0).writeInt(0);
    compound.conclude(Status.DENIED);
  }
}
