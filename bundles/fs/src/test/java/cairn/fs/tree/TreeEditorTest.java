package cairn.fs.tree;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.fs.cache.BlockArena;
import cairn.fs.cache.Buffers;
import cairn.fs.format.Blocks;
import cairn.fs.format.FreeQueueRoot;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TreeEditorTest {
  private final MemoryStore store = new MemoryStore();
  private final BlockArena arena = new BlockArena(new Buffers(0));
  private final TreeMap<Long, Pointer> model = new TreeMap<>();
  private TreeRoot root = Inode.free(1).tree();
  private FreeQueueRoot queueRoot = FreeQueueRoot.EMPTY;

  static LongStream seeds() {
    return LongStream.range(0, 15);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void followsAMapAndLeaksNothing(long seed) {
    var random = new Random(seed);
    long queued = 0;
    for (int round = 0; round < 20; round++) {
      var editor = new TreeEditor(root, store, arena);
      var queue = new FreeQueue(queueRoot, store, store, arena);
      long from = anyFbn(random);
      long to = random.nextInt(4) == 0 ? Blocks.END : from + 1 + anyFbn(random);
      editor.punch(from, to, queue::add);
      model.subMap(from, to).clear();
      for (int run = random.nextInt(4); run > 0; run--) {
        write(editor, anyFbn(random), 1 + random.nextInt(600));
      }
      root = editor.finish();
      for (int budget = random.nextInt(500); budget > 0 && !queue.isEmpty(); budget--) {
        queue.freeOne();
      }
      queued += queue.blocksAdded();
      queueRoot = queue.finish();
      assertThat(root.blocks() + queued + queueRoot.tree().blocks())
          .isEqualTo(store.allocated.size());
      compare(random);
    }
  }

  @Test
  void aLostIndirectBlockReadsAsDamageAndNeverAsAHole() {
    var editor = new TreeEditor(root, store, arena);
    write(editor, 0, 100);
    root = editor.finish();
    store.contents.remove(root.pointer(0).address());

    model.put(5L, Pointer.DAMAGED);
    editor = new TreeEditor(root, store, arena);
    write(editor, 5, 1);
    var reader = new TreeReader(editor.finish());

    assertThat(store.losses).isEqualTo(1);
    assertThat(reader.leaf(store, 4)).isEqualTo(Pointer.DAMAGED);
    assertThat(reader.leaf(store, 5)).isEqualTo(model.get(5L));
    assertThat(reader.nextData(store, 6)).isEqualTo(6);
  }

  private void write(TreeEditor editor, long first, int count) {
    for (long fbn = first; fbn < first + count; fbn++) {
      Pointer block = Pointer.virtual(store.allocate(0, fbn), 1);
      Pointer old = editor.replace(fbn, block);
      assertThat(old).isEqualTo(model.getOrDefault(fbn, Pointer.HOLE));
      model.put(fbn, block);
      if (old.hasBlock()) {
        store.free(old, 0);
      }
    }
  }

  private void compare(Random random) {
    var reader = new TreeReader(root, 4);
    model.forEach((fbn, block) -> assertThat(reader.leaf(store, fbn)).isEqualTo(block));
    for (int probe = 0; probe < 20; probe++) {
      long fbn = anyFbn(random);
      Long data = model.ceilingKey(fbn);
      assertThat(reader.nextData(store, fbn)).isEqualTo(data == null ? Blocks.END : data);
      long hole = fbn;
      while (model.containsKey(hole)) {
        hole++;
      }
      assertThat(reader.nextHole(store, fbn)).isEqualTo(hole);
    }
  }

  /** Mostly near a boundary of some level. */
  private static long anyFbn(Random random) {
    long boundary = 1L << (4 * random.nextInt(random.nextInt(5) == 0 ? 11 : 4));
    return Math.max(0, boundary + random.nextInt(600) - 300);
  }
}
