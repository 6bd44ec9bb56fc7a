package cairn.fs.layer;

import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Move;
import cairn.fs.format.RootRecord;
import cairn.fs.format.SettingsCodec;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Reads what a mount keeps in memory: the volumes, their settings, and the snapshots. */
public final class Tables {
  private Tables() {}

  public static Committed load(RootRecord root, BlockSource physical) {
    Map<Integer, StoredVolume> volumes = new HashMap<>();
    read(root.maps().volumeTable(), physical, VolumeRecord::read)
        .forEach(
            (slot, record) -> {
              var snapshots = read(record.history().table(), physical, SnapshotRecord::read);
              volumes.put(
                  slot.intValue(),
                  new StoredVolume(
                      record,
                      settings(record.settings(), physical),
                      new SnapshotTable(snapshots.values())));
            });
    var snapshots = read(root.maps().snapshotTable(), physical, AggregateSnapshot::read);
    return new Committed(
        root, volumes, List.copyOf(snapshots.values()), moves(root.maps().moveList(), physical));
  }

  /** A move that is lost costs only layout: its block stays where it is. */
  private static List<Move> moves(TreeRoot list, BlockSource physical) {
    List<Move> moves = new ArrayList<>();
    try {
      read(list, physical, block -> moves.addAll(moves(block)));
    } catch (DamagedException _) {
      return moves;
    }
    return moves;
  }

  private static List<Move> moves(MemorySegment block) {
    List<Move> moves = new ArrayList<>();
    for (int index = 0; index < Move.PER_BLOCK; index++) {
      Move move = Move.read(block, index);
      if (move != null) {
        moves.add(move);
      }
    }
    return moves;
  }

  private static <T> Map<Long, T> read(
      TreeRoot root, BlockSource physical, Function<MemorySegment, T> decoder) {
    Map<Long, T> records = new TreeMap<>();
    var table = new TreeReader(root);
    MemorySegment block = MemorySegment.ofArray(new byte[Blocks.BYTES]);
    long fbn = table.nextData(physical, 0);
    for (; fbn != Blocks.END; fbn = table.nextData(physical, fbn + 1)) {
      table.read(physical, fbn, 0, block);
      records.put(fbn, decoder.apply(block));
    }
    return records;
  }

  public static Map<String, String> settings(TreeRoot root, BlockSource physical) {
    var tree = new TreeReader(root);
    byte[] first = new byte[Blocks.BYTES];
    tree.read(physical, 0, 0, MemorySegment.ofArray(first));
    byte[] all = new byte[SettingsCodec.blocks(first) * Blocks.BYTES];
    for (int fbn = 0; fbn < SettingsCodec.blocks(first); fbn++) {
      tree.read(physical, fbn, 0, Blocks.slice(MemorySegment.ofArray(all), fbn));
    }
    return SettingsCodec.decode(all);
  }
}
