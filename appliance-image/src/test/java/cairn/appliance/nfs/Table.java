package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;

/** A file of 8 KiB pages, and the seed of what each page holds. */
record Table(String path, long[] seeds) {
  static final int PAGE_BYTES = 8192;

  private static final int PAGES_PER_MIB = (1 << 20) / PAGE_BYTES;

  /** The vvbns and pvbns of all its blocks. */
  record Layout(long extents, long[] vvbns, long[] pvbns) {}

  /** Writes it in sequence, and commits it. */
  static Table fill(Mount mount, String path, int sizeMib) {
    var table = new Table(path, new Random(sizeMib).longs(sizeMib * PAGES_PER_MIB).toArray());
    try (Mount.OpenFile file = mount.create(path, 0, 0644)) {
      for (int mib = 0; mib < sizeMib; mib++) {
        file.write((long) mib << 20, table.expected(mib));
      }
      file.commit();
    }
    return table;
  }

  /** Overwrites pages anywhere, and commits them. */
  void age(Mount mount, Random random, int writes) {
    try (Mount.OpenFile file = mount.open(path, Mount.O_RDWR)) {
      for (int write = 0; write < writes; write++) {
        int page = random.nextInt(seeds.length);
        seeds[page] = random.nextLong();
        file.write((long) page * PAGE_BYTES, Content.random(seeds[page], PAGE_BYTES));
      }
      file.commit();
    }
  }

  /** What it must hold in a snapshot that has just been taken. */
  Table in(String snapshot) {
    return new Table("/.snapshot/" + snapshot + path, seeds.clone());
  }

  /** Reads it in sequence. */
  void verify(Mount mount) {
    try (Mount.OpenFile file = mount.open(path, 0)) {
      for (int mib = 0; mib < seeds.length / PAGES_PER_MIB; mib++) {
        Content.assertSame(
            path + " MiB " + mib, file.read((long) mib << 20, 1 << 20), expected(mib));
      }
    }
  }

  Layout layout(SnapshotVolume volume) throws Exception {
    int blocks = 2 * seeds.length;
    JsonObject layout =
        volume.rows("file layout /vol/VOL%s -b 0-%d".formatted(path, blocks - 1)).getFirst();
    List<JsonElement> rows = layout.getAsJsonArray("blocks").asList();
    assertThat(rows).hasSize(blocks);
    return new Layout(
        layout.get("extents").getAsLong(), column(rows, "vvbn"), column(rows, "pvbn"));
  }

  private static long[] column(List<JsonElement> rows, String key) {
    return rows.stream().mapToLong(row -> row.getAsJsonObject().get(key).getAsLong()).toArray();
  }

  private byte[] expected(int mib) {
    ByteBuffer bytes = ByteBuffer.allocate(1 << 20);
    for (int page = 0; page < PAGES_PER_MIB; page++) {
      bytes.put(Content.random(seeds[mib * PAGES_PER_MIB + page], PAGE_BYTES));
    }
    return bytes.array();
  }
}
