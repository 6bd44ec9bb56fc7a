package cairn.fs.format;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Whether a volume is a mirror's destination, and what has arrived of the next snapshot. On disk: a
 * u64 that is 1 for a destination, the UUID as two u64 (zeros for none), then the rest in order.
 * Both trees are physical.
 *
 * <p>A block whose vvbn was free is in the container map already, where no image leads to it. Any
 * other waits in the shadow map, since the source may have used that vvbn again.
 *
 * @param snapshot the one that is being staged
 * @param shadowBlocks the entries of the shadow map
 * @param shadow like a container map
 * @param arrived a bit for each vvbn that has been staged, in either map
 */
public record Receipt(
    boolean mirror, @Nullable UUID snapshot, long shadowBlocks, TreeRoot shadow, TreeRoot arrived) {
  public static final Receipt NONE = empty(false, null);

  private static final UUID ZEROS = new UUID(0, 0);

  /** One in which nothing has arrived. */
  public static Receipt empty(boolean mirror, @Nullable UUID snapshot) {
    return new Receipt(mirror, snapshot, 0, TreeRoot.EMPTY, TreeRoot.EMPTY);
  }

  static Receipt read(ByteBuffer from) {
    boolean mirror = from.getLong() == 1;
    var uuid = new UUID(from.getLong(), from.getLong());
    return new Receipt(
        mirror,
        uuid.equals(ZEROS) ? null : uuid,
        from.getLong(),
        TreeRoot.read(from),
        TreeRoot.read(from));
  }

  void write(ByteBuffer to) {
    UUID uuid = snapshot == null ? ZEROS : snapshot;
    to.putLong(mirror ? 1 : 0);
    to.putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
    to.putLong(shadowBlocks);
    shadow.write(to);
    arrived.write(to);
  }
}
