package cairn.fs.format;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What a volume mirror's destination needs, besides blocks, to have a snapshot.
 *
 * <pre>
 *    0  the {@link SnapshotRecord}
 * 4096  u64  {@link RootRecord#VERSION}, the salt as two, next inode, last qtree, stamp, relatives
 *       for each relative: u64 older group, u64 newer group, {@link SnapshotLabel}
 * </pre>
 *
 * @param stamp above every generation and change counter in the snapshot
 * @param relatives the source's other snapshots that the destination will have
 */
public record MirrorRoot(
    SnapshotRecord snapshot,
    UUID salt,
    long nextInode,
    long lastQtree,
    long stamp,
    List<Relative> relatives) {
  private static final int FIXED_BYTES = Blocks.BYTES + 7 * Long.BYTES;
  private static final int MAX_RELATIVE_BYTES = 6 * Long.BYTES + 2 + SnapshotLabel.MAX_TEXT_BYTES;
  private static final long MAX_STAMP = 1L << 59;

  /** A snapshot's place among the others: see {@link SnapshotRecord}. Its label has no hold. */
  public record Relative(long olderGroup, long newerGroup, SnapshotLabel label) {}

  public byte[] encode() {
    byte[] bytes = new byte[FIXED_BYTES + relatives.size() * MAX_RELATIVE_BYTES];
    snapshot.write(Blocks.slice(MemorySegment.ofArray(bytes), 0));
    ByteBuffer to = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(Blocks.BYTES);
    to.putLong(RootRecord.VERSION);
    to.putLong(salt.getMostSignificantBits()).putLong(salt.getLeastSignificantBits());
    to.putLong(nextInode).putLong(lastQtree).putLong(stamp).putLong(relatives.size());
    for (Relative relative : relatives) {
      relative.label().write(to.putLong(relative.olderGroup()).putLong(relative.newerGroup()));
    }
    return Arrays.copyOf(bytes, to.position());
  }

  /** Reads one that comes from another filer, or says why this release cannot. */
  public static MirrorRoot decode(byte[] bytes) throws IOException {
    if (bytes.length < FIXED_BYTES) {
      throw malformed();
    }
    ByteBuffer from = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(Blocks.BYTES);
    long version = from.getLong();
    if (version != RootRecord.VERSION) {
      throw new IOException(
          "the source has format version %d, and this release knows %d"
              .formatted(version, RootRecord.VERSION));
    }
    try {
      var root =
          new MirrorRoot(
              SnapshotRecord.read(Blocks.slice(MemorySegment.ofArray(bytes), 0)),
              new UUID(from.getLong(), from.getLong()),
              from.getLong(),
              from.getLong(),
              from.getLong(),
              relatives(from));
      if (from.hasRemaining() || !root.isPlausible()) {
        throw malformed();
      }
      return root;
    } catch (BufferUnderflowException _) {
      throw malformed();
    }
  }

  private static List<Relative> relatives(ByteBuffer from) {
    List<Relative> relatives = new ArrayList<>();
    for (long left = from.getLong(); left > 0; left--) {
      relatives.add(new Relative(from.getLong(), from.getLong(), SnapshotLabel.read(from)));
    }
    return relatives;
  }

  private boolean isPlausible() {
    FsInfo info = snapshot.info();
    FlagTotals flagged = info.flagged();
    return Stream.of(
                info.inodeFile(),
                info.activeMap(),
                info.referenceCounts(),
                info.usage(),
                info.freeQueue().tree())
            .allMatch(tree -> tree.level() >= 0 && tree.level() <= TreeRoot.MAX_LEVEL)
        && LongStream.of(
                info.usedBlocks(),
                info.files(),
                info.usageNodes(),
                info.freeQueue().length(),
                flagged.reservedBlocks(),
                flagged.filledBlocks(),
                nextInode)
            .allMatch(count -> count >= 0 && count < Blocks.END)
        && info.usage().blocks() <= info.usedBlocks()
        && !info.activeMap().isEmpty()
        && nextInode >= ReservedInodes.FIRST_ORDINARY
        && lastQtree >= 0
        && lastQtree <= UsageKey.MAX_QTREE
        && stamp >= 0
        && stamp < MAX_STAMP;
  }

  private static IOException malformed() {
    return new IOException("the snapshot's root is malformed");
  }
}
