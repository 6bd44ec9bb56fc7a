package cairn.fs.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A volume's settings on disk: a u32 count of the bytes that follow, then keys and values in turn,
 * each a u32 length and UTF-8.
 */
public final class SettingsCodec {
  private SettingsCodec() {}

  /** The settings, padded to whole blocks. */
  public static byte[] encode(Map<String, String> settings) {
    List<byte[]> texts = new ArrayList<>();
    new TreeMap<>(settings)
        .forEach(
            (key, value) -> {
              texts.add(key.getBytes(StandardCharsets.UTF_8));
              texts.add(value.getBytes(StandardCharsets.UTF_8));
            });
    int length = texts.stream().mapToInt(text -> Integer.BYTES + text.length).sum();
    ByteBuffer to = ByteBuffer.allocate(blocks(length) * Blocks.BYTES);
    to.order(ByteOrder.LITTLE_ENDIAN).putInt(length);
    texts.forEach(text -> to.putInt(text.length).put(text));
    return to.array();
  }

  /** The size of the keys and values in UTF-8. */
  public static long textBytes(Map<String, String> settings) {
    return settings.entrySet().stream()
        .mapToLong(
            entry -> (entry.getKey() + entry.getValue()).getBytes(StandardCharsets.UTF_8).length)
        .sum();
  }

  /** How many blocks the settings take, given the first. */
  public static int blocks(byte[] first) {
    return blocks(Blocks.u32(first, 0));
  }

  private static int blocks(int length) {
    return Math.ceilDiv(Integer.BYTES + length, Blocks.BYTES);
  }

  public static Map<String, String> decode(byte[] bytes) {
    ByteBuffer from =
        ByteBuffer.wrap(bytes, Integer.BYTES, Blocks.u32(bytes, 0)).order(ByteOrder.LITTLE_ENDIAN);
    Map<String, String> settings = new HashMap<>();
    while (from.hasRemaining()) {
      settings.put(text(from), text(from));
    }
    return Map.copyOf(settings);
  }

  private static String text(ByteBuffer from) {
    byte[] text = new byte[from.getInt()];
    from.get(text);
    return new String(text, StandardCharsets.UTF_8);
  }
}
