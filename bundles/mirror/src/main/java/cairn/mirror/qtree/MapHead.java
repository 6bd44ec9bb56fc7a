package cairn.mirror.qtree;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The first bytes of an inode map: which transfer wrote it last, and how far that came. A restore
 * of the volume turns this back with the files, and leaves the checkpoints, which is how it is
 * noticed.
 *
 * @param snapshot the one that the source sent
 * @param checkpoints how many there have been
 * @param changing whether the qtree may no longer be the base. The base's names mean nothing then.
 * @param finished whether the qtree is that snapshot
 */
record MapHead(UUID snapshot, long checkpoints, boolean changing, boolean finished) {
  static final MapHead NONE = new MapHead(new UUID(0, 0), 0, false, false);

  private static final int BYTES = 3 * Long.BYTES + 2;

  static MapHead read(Site site, @Nullable Handle map) {
    ByteBuffer bytes = ByteBuffer.allocate(BYTES);
    if (map != null) {
      site.call(new FileRequest.Read(map, 0, bytes));
    }
    var snapshot = new UUID(bytes.getLong(), bytes.getLong());
    return new MapHead(snapshot, bytes.getLong(), bytes.get() != 0, bytes.get() != 0);
  }

  void write(Site site, Handle map) {
    ByteBuffer bytes = ByteBuffer.allocate(BYTES);
    bytes.putLong(snapshot.getMostSignificantBits()).putLong(snapshot.getLeastSignificantBits());
    bytes.putLong(checkpoints).put((byte) (changing ? 1 : 0)).put((byte) (finished ? 1 : 0));
    site.call(new FileRequest.Write(map, 0, bytes.flip(), false));
  }
}
