package cairn.nfs.v4.wire;

import cairn.api.fs.FileName;
import cairn.api.fs.FileService;
import cairn.api.fs.Reply;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import java.time.Instant;
import java.util.UUID;

/** Fields that several operations have. */
public final class Fields {
  /** {@code NFS4_OPAQUE_LIMIT}. */
  public static final int MAX_OPAQUE_BYTES = 1024;

  private static final int NANOS_PER_SECOND = 1_000_000_000;

  /** Far beyond what the file system keeps, and well within what an {@link Instant} can. */
  private static final long MAX_SECONDS = 1L << 40;

  private Fields() {}

  /** {@code component4}. Its bytes are kept as they are, whether or not they are UTF-8. */
  public static FileName readName(XdrReader in) {
    int lengthBytes = in.readLength();
    Status.INVAL.unless(lengthBytes > 0);
    Status.NAMETOOLONG.unless(lengthBytes <= FileName.MAX_BYTES);
    byte[] name = in.readFixed(lengthBytes);
    Status.BADNAME.unless(lengthBytes > 2 || name[0] != '.' || name[lengthBytes - 1] != '.');
    return new FileName(name);
  }

  /** An offset or a length, cut down to the size of the largest file. */
  public static long readClamped(XdrReader in) {
    long bytes = in.readLong();
    return bytes < 0 ? FileService.MAX_FILE_BYTES : Math.min(bytes, FileService.MAX_FILE_BYTES);
  }

  /** An offset or a length that a file must be able to reach. */
  public static long readSize(XdrReader in) {
    long bytes = in.readLong();
    Status.FBIG.unless(bytes >= 0 && bytes <= FileService.MAX_FILE_BYTES);
    return bytes;
  }

  /** {@code nfstime4}. */
  public static Instant readTime(XdrReader in) {
    long seconds = Math.clamp(in.readLong(), -MAX_SECONDS, MAX_SECONDS);
    int nanos = in.readInt();
    Status.INVAL.unless(nanos >= 0 && nanos < NANOS_PER_SECOND);
    return Instant.ofEpochSecond(seconds, nanos);
  }

  public static XdrWriter writeTime(XdrWriter out, Instant time) {
    return out.writeLong(time.getEpochSecond()).writeInt(time.getNano());
  }

  /** {@code change_info4}. Nothing comes between the two values, so it is atomic. */
  public static void writeChange(XdrWriter out, Reply.Change directory) {
    out.writeBoolean(true)
        .writeLong(directory.before().change())
        .writeLong(directory.after().change());
  }

  /** {@code sessionid4}. */
  public static UUID readSessionId(XdrReader in) {
    return new UUID(in.readLong(), in.readLong());
  }

  public static XdrWriter writeSessionId(XdrWriter out, UUID id) {
    return out.writeLong(id.getMostSignificantBits()).writeLong(id.getLeastSignificantBits());
  }
}
