package cairn.appliance.nfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a directory with bare READDIR or READDIRPLUS calls. */
final class Listing {
  /** The handle is null if none came. */
  record Entry(long inode, byte[] handle) {}

  private Listing() {}

  /** The entries by name. No name may come twice, and no result may be longer than was asked. */
  static Map<String, Entry> of(Wire wire, byte[] directory, boolean plus, int resultBytes)
      throws IOException {
    Map<String, Entry> entries = new LinkedHashMap<>();
    long cookie = 0;
    ByteBuffer in;
    do {
      in =
          plus
              ? wire.ok(Wire.READDIRPLUS, directory, cookie, 0L, resultBytes, resultBytes)
              : wire.ok(Wire.READDIR, directory, cookie, 0L, resultBytes);
      assertThat(in.remaining()).isLessThanOrEqualTo(resultBytes);
      Wire.skipAttributes(in).getLong();
      while (in.getInt() == 1) {
        long inode = in.getLong();
        String name = new String(Wire.opaque(in), UTF_8);
        cookie = in.getLong();
        byte[] handle = plus && Wire.skipAttributes(in).getInt() == 1 ? Wire.opaque(in) : null;
        assertThat(entries.put(name, new Entry(inode, handle))).as(name).isNull();
      }
    } while (in.getInt() == 0);
    return entries;
  }
}
