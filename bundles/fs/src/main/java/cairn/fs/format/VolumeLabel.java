package cairn.fs.format;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/**
 * What identifies a volume, and what an administrator sets. On disk: the u64 id, the two UUIDs as
 * four u64, the u64 size, a u8 that is 1 if it is online, a u8 length and the name.
 *
 * @param id the number in its file handles
 * @param salt the key of the hash in its directory indexes
 */
public record VolumeLabel(
    long id, UUID uuid, UUID salt, long sizeBlocks, boolean online, String name) {
  static VolumeLabel read(ByteBuffer from) {
    long id = from.getLong();
    var uuid = new UUID(from.getLong(), from.getLong());
    var salt = new UUID(from.getLong(), from.getLong());
    long sizeBlocks = from.getLong();
    boolean online = from.get() == 1;
    byte[] name = new byte[Byte.toUnsignedInt(from.get())];
    from.get(name);
    return new VolumeLabel(
        id, uuid, salt, sizeBlocks, online, new String(name, StandardCharsets.UTF_8));
  }

  void write(ByteBuffer to) {
    to.putLong(id);
    to.putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
    to.putLong(salt.getMostSignificantBits()).putLong(salt.getLeastSignificantBits());
    byte[] text = name.getBytes(StandardCharsets.UTF_8);
    to.putLong(sizeBlocks).put((byte) (online ? 1 : 0)).put((byte) text.length).put(text);
  }

  public VolumeLabel withName(String newName) {
    return new VolumeLabel(id, uuid, salt, sizeBlocks, online, newName);
  }

  public VolumeLabel withSize(long newSizeBlocks) {
    return new VolumeLabel(id, uuid, salt, newSizeBlocks, online, name);
  }

  public VolumeLabel withSalt(UUID newSalt) {
    return new VolumeLabel(id, uuid, newSalt, sizeBlocks, online, name);
  }

  public VolumeLabel withOnline(boolean value) {
    return new VolumeLabel(id, uuid, salt, sizeBlocks, value, name);
  }
}
