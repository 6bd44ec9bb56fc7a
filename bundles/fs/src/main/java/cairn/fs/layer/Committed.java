package cairn.fs.layer;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One durable consistency point. It counts its readers, because the blocks that the next one frees,
 * and the memory of the generation over it, must outlast them.
 */
public final class Committed {
  private final RootRecord root;
  private final Map<Integer, StoredVolume> volumes;

  /** One more than the readers, until it is retired. */
  private final AtomicInteger holders = new AtomicInteger(1);

  private final CompletableFuture<Void> unused = new CompletableFuture<>();

  public Committed(RootRecord root, Map<Integer, StoredVolume> volumes) {
    this.root = root;
    this.volumes = Map.copyOf(volumes);
  }

  /** Reads the volume table and the volumes' settings. */
  public static Committed load(RootRecord root, BlockSource physical) {
    Map<Integer, StoredVolume> volumes = new HashMap<>();
    var table = new TreeReader(root.maps().volumeTable());
    MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    long slot = table.nextData(physical, 0);
    for (; slot != Blocks.END; slot = table.nextData(physical, slot + 1)) {
      table.read(physical, slot, 0, block);
      VolumeRecord record = VolumeRecord.read(block);
      volumes.put((int) slot, new StoredVolume(record, settings(record.settings(), physical)));
    }
    return new Committed(root, volumes);
  }

  private static Map<String, String> settings(TreeRoot root, BlockSource physical) {
    var tree = new TreeReader(root);
    byte[] first = new byte[Blocks.BYTES];
    tree.read(physical, 0, 0, MemorySegment.ofArray(first));
    byte[] all = new byte[SettingsCodec.blocks(first) * Blocks.BYTES];
    for (int fbn = 0; fbn < SettingsCodec.blocks(first); fbn++) {
      tree.read(physical, fbn, 0, Blocks.slice(MemorySegment.ofArray(all), fbn));
    }
    return SettingsCodec.decode(all);
  }

  public RootRecord root() {
    return root;
  }

  /** The volumes, by slot. */
  public Map<Integer, StoredVolume> volumes() {
    return volumes;
  }

  /** Whether deleted blocks are still waiting to be freed. */
  public boolean isFreeing() {
    return root.maps().freeQueue().length() > 0
        || volumes.values().stream().anyMatch(v -> v.record().info().freeQueue().length() > 0);
  }

  boolean tryHold() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void release() {
    if (holders.decrementAndGet() == 0) {
      unused.complete(null);
    }
  }

  /** Completes, perhaps on the thread of the last reader, when there is none. */
  CompletableFuture<Void> retire() {
    release();
    return unused;
  }
}
