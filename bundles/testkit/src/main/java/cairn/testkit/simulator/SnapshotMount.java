package cairn.testkit.simulator;

import cairn.api.raid.RaidArray;
import cairn.api.raid.RaidService;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateSnapshot;
import cairn.fs.format.Blocks;
import cairn.fs.format.RootRecord;
import cairn.fs.layer.Tables;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.UUID;

/** Makes an aggregate snapshot look like a halted aggregate that may only be read. */
final class SnapshotMount {
  private SnapshotMount() {}

  static List<AggregateSnapshot> all(RaidArray array) throws IOException {
    return Tables.load(RootRecord.decode(array.root()), blocksOf(array)).snapshots();
  }

  /** Reads a sound array, with no cache. */
  static BlockSource blocksOf(RaidArray array) {
    MemorySegment buffer = Arena.ofAuto().allocate(Blocks.BYTES, Blocks.BYTES);
    return (block, offset, into) -> {
      array.read(block.address(), new int[] {block.checksum()}, buffer);
      into.copyFrom(buffer.asSlice(offset, into.byteSize()));
    };
  }

  static RaidService of(RaidService raid, AggregateSnapshot snapshot) {
    return proxy(
        RaidService.class,
        (_, method, arguments) ->
            method.getName().equals("open")
                ? withRoot(raid.open((UUID) arguments[0], true), snapshot)
                : method.invoke(raid, arguments));
  }

  private static RaidArray withRoot(RaidArray array, AggregateSnapshot snapshot)
      throws IOException {
    RootRecord real = RootRecord.decode(array.root());
    var readOnly = new RootRecord.Features(0, Long.MIN_VALUE, 0);
    byte[] root =
        new RootRecord(
                readOnly,
                snapshot.id(),
                real.epoch(),
                RootRecord.NO_LOG,
                snapshot.maps(),
                real.provisionedStripes(),
                List.of())
            .encode();
    return proxy(
        RaidArray.class,
        (_, method, arguments) ->
            method.getName().equals("root") ? root : method.invoke(array, arguments));
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
