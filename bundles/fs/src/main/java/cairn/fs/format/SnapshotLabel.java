package cairn.fs.format;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/**
 * What identifies a snapshot, and what protects it. On disk: the UUID as two u64, the two times,
 * the name, a u8 count and the holds; each text is a u8 length and UTF-8.
 *
 * @param created in nanoseconds since 1970
 * @param lockedUntil likewise; 0 if it was never locked
 */
public record SnapshotLabel(
    UUID uuid, long created, long lockedUntil, String name, Set<String> holds) {
  public static final int MAX_TEXT_BYTES = 128;

  static SnapshotLabel read(ByteBuffer from) {
    var uuid = new UUID(from.getLong(), from.getLong());
    long created = from.getLong();
    long lockedUntil = from.getLong();
    String name = text(from);
    Set<String> holds = new HashSet<>();
    for (int left = from.get(); left > 0; left--) {
      holds.add(text(from));
    }
    return new SnapshotLabel(uuid, created, lockedUntil, name, Set.copyOf(holds));
  }

  void write(ByteBuffer to) {
    to.putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
    to.putLong(created).putLong(lockedUntil);
    put(to, name);
    to.put((byte) holds.size());
    holds.stream().sorted().forEach(holder -> put(to, holder));
  }

  public SnapshotLabel withName(String newName) {
    return new SnapshotLabel(uuid, created, lockedUntil, newName, holds);
  }

  public SnapshotLabel withLock(long until) {
    return new SnapshotLabel(uuid, created, until, name, holds);
  }

  public SnapshotLabel withHolds(Set<String> newHolds) {
    return new SnapshotLabel(uuid, created, lockedUntil, name, Set.copyOf(newHolds));
  }

  private static String text(ByteBuffer from) {
    byte[] bytes = new byte[Byte.toUnsignedInt(from.get())];
    from.get(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }

  private static void put(ByteBuffer to, String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    to.put((byte) bytes.length).put(bytes);
  }
}
