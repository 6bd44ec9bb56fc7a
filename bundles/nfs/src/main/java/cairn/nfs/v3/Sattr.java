package cairn.nfs.v3;

import cairn.api.fs.NewAttributes;
import cairn.nfs.rpc.XdrReader;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Attributes in calls (RFC 1813 section 2.6). */
final class Sattr {
  private static final int PERMISSION_BITS = 07777;
  private static final int NANOS_PER_SECOND = 1_000_000_000;
  private static final int DONT_CHANGE = 0;
  private static final int SET_TO_CLIENT_TIME = 2;

  private Sattr() {}

  /** {@code sattr3}. */
  static NewAttributes read(XdrReader in) {
    Integer mode = in.readBoolean() ? in.readInt() & PERMISSION_BITS : null;
    Integer uid = in.readBoolean() ? in.readInt() : null;
    Integer gid = in.readBoolean() ? in.readInt() : null;
    Long sizeBytes = in.readBoolean() ? in.readLong() : null;
    if (sizeBytes != null && sizeBytes < 0) {
      throw Status.FBIG.refusal();
    }
    return new NewAttributes(mode, uid, gid, sizeBytes, readNewTime(in), readNewTime(in));
  }

  /** {@code nfstime3}. */
  static Instant readTime(XdrReader in) {
    long seconds = Integer.toUnsignedLong(in.readInt());
    int nanos = in.readInt();
    if (nanos < 0 || nanos >= NANOS_PER_SECOND) {
      throw Status.INVAL.refusal();
    }
    return Instant.ofEpochSecond(seconds, nanos);
  }

  private static @Nullable Instant readNewTime(XdrReader in) {
    return switch (in.readUpTo(SET_TO_CLIENT_TIME)) {
      case DONT_CHANGE -> null;
      case SET_TO_CLIENT_TIME -> readTime(in);
      default -> NewAttributes.NOW;
    };
  }
}
