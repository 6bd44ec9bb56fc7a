package cairn.fs.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * What a consistency point commits. RAID keeps it, with a checksum, on every disk.
 *
 * <pre>
 *    0  u64  format version
 *    8  u64  features that are harmless if unknown
 *   16  u64  features that allow only reading if unknown
 *   24  u64  features that forbid opening if unknown
 *   32  u64  consistency point
 *   40  u64  epoch
 *   48  u64  log position; all ones if no log is needed
 *   56       {@link AggregateMaps}, then spare room
 * 1016  u64  number of groups
 * 1024  u64  for each group, the stripes that the host has set space aside for
 *  ...  u64  number of requests, then the id of each
 * </pre>
 *
 * @param epoch counts the mounts
 * @param logPosition where replay starts, or {@link #NO_LOG}
 * @param lastRequests the ids of the newest requests that had one, the oldest first
 */
public record RootRecord(
    Features features,
    long consistencyPoint,
    long epoch,
    long logPosition,
    AggregateMaps maps,
    List<Long> provisionedStripes,
    List<Long> lastRequests) {
  public static final long VERSION = 1;
  public static final long NO_LOG = -1;
  public static final int MAX_GROUPS = 128;
  public static final int MAX_REQUESTS = 255;

  public static final RootRecord EMPTY =
      new RootRecord(
          new Features(0, 0, 0), 0, 0, NO_LOG, AggregateMaps.EMPTY, List.of(), List.of());

  private static final int GROUPS_OFFSET = 1016;

  /** The feature flags. None is defined, so any that is set comes from a later release. */
  public record Features(long harmless, long readOnly, long required) {}

  /** Reads a record, or says why this release cannot. */
  public static RootRecord decode(byte[] bytes) throws UnknownFormatException {
    ByteBuffer from = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    long version = bytes.length < Long.BYTES ? 0 : from.getLong();
    if (version != VERSION) {
      throw new UnknownFormatException(
          "its file system has format version " + version + ", and this release knows " + VERSION);
    }
    var features = new Features(from.getLong(), from.getLong(), from.getLong());
    if (features.required() != 0) {
      throw new UnknownFormatException(
          "its file system needs features 0x%x of a later release".formatted(features.required()));
    }
    long consistencyPoint = from.getLong();
    long epoch = from.getLong();
    long logPosition = from.getLong();
    AggregateMaps maps = AggregateMaps.read(from);
    List<Long> provisioned = readList(from.position(GROUPS_OFFSET));
    if (features.readOnly() != 0 && logPosition != NO_LOG) {
      throw new UnknownFormatException(
          "it must first be halted cleanly by the release that ran it");
    }
    return new RootRecord(
        features, consistencyPoint, epoch, logPosition, maps, provisioned, readList(from));
  }

  private static List<Long> readList(ByteBuffer from) {
    List<Long> list = new ArrayList<>();
    for (long left = from.getLong(); left > 0; left--) {
      list.add(from.getLong());
    }
    return List.copyOf(list);
  }

  public byte[] encode() {
    ByteBuffer to =
        ByteBuffer.allocate(
                GROUPS_OFFSET + (2 + provisionedStripes.size() + lastRequests.size()) * Long.BYTES)
            .order(ByteOrder.LITTLE_ENDIAN);
    to.putLong(VERSION);
    to.putLong(features.harmless()).putLong(features.readOnly()).putLong(features.required());
    to.putLong(consistencyPoint).putLong(epoch).putLong(logPosition);
    maps.write(to);
    to.position(GROUPS_OFFSET).putLong(provisionedStripes.size());
    provisionedStripes.forEach(to::putLong);
    to.putLong(lastRequests.size());
    lastRequests.forEach(to::putLong);
    return to.array();
  }

  /** The same consistency point, after some of its blocks have moved. */
  public RootRecord withMaps(AggregateMaps newMaps, List<Long> newProvisionedStripes) {
    return new RootRecord(
        features,
        consistencyPoint,
        epoch,
        logPosition,
        newMaps,
        newProvisionedStripes,
        lastRequests);
  }

  public boolean isReadOnly() {
    return features.readOnly() != 0;
  }

  public boolean needsLog() {
    return logPosition != NO_LOG;
  }

  /** The disks were written by a later release. */
  public static final class UnknownFormatException extends IOException {
    private static final long serialVersionUID = 1;

    public UnknownFormatException(String message) {
      super(message);
    }
  }
}
