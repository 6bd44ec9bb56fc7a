package cairn.fs.check;

import cairn.fs.tree.Key;
import cairn.fs.tree.KeyNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A key tree on disk. Its methods throw if they meet a node that is out of order. */
record KeyFile(MapFile file, long rootFbn) {
  private static final int MOST_LEVELS = 16;

  /** More than a file's names. */
  private static final int MOST_KEYS_IN_A_RANGE = 1 << 20;

  /** The keys from low to high, both included, that a search of the tree finds. */
  List<Key> within(Key low, Key high) {
    List<Key> keys = new ArrayList<>();
    collect(rootFbn, low, high, 0, keys);
    return keys;
  }

  private void collect(long fbn, Key low, Key high, int depth, List<Key> into) {
    KeyNode node = node(fbn, depth);
    int floor = -1;
    for (int item = 0; item < node.count(); item++) {
      Key key = node.key(item);
      if (!node.isLeaf() && key.compareTo(low) <= 0) {
        floor = floor < 0 || key.compareTo(node.key(floor)) > 0 ? item : floor;
      } else if (key.compareTo(low) >= 0 && key.compareTo(high) <= 0) {
        if (node.isLeaf()) {
          into.add(key);
        } else {
          collect(node.child(item), low, high, depth + 1, into);
        }
      }
    }
    if (into.size() > MOST_KEYS_IN_A_RANGE) {
      throw new IllegalStateException("its index has too many equal keys");
    }
    if (floor >= 0) {
      collect(node.child(floor), low, high, depth + 1, into);
    }
  }

  /**
   * Visits every key, in order.
   *
   * @return the number of nodes
   */
  long walk(Consumer<Key> visitor) {
    return walk(rootFbn, Key.LOWEST, null, 0, visitor);
  }

  private long walk(long fbn, Key low, @Nullable Key limit, int depth, Consumer<Key> visitor) {
    KeyNode node = node(fbn, depth);
    List<Integer> order =
        IntStream.range(0, node.count())
            .boxed()
            .sorted((one, other) -> node.key(one).compareTo(node.key(other)))
            .toList();
    if (!node.isLeaf() && (order.isEmpty() || !node.key(order.getFirst()).equals(low))) {
      throw new IllegalStateException("index block " + fbn + " does not cover its range");
    }
    long nodes = 1;
    for (int place = 0; place < order.size(); place++) {
      Key key = node.key(order.get(place));
      Key next = place + 1 < order.size() ? node.key(order.get(place + 1)) : limit;
      if (key.compareTo(low) < 0 || (next != null && key.compareTo(next) >= 0)) {
        throw new IllegalStateException("index block " + fbn + " has a key out of order");
      }
      if (node.isLeaf()) {
        visitor.accept(key);
      } else {
        nodes += walk(node.child(order.get(place)), key, next, depth + 1, visitor);
      }
    }
    return nodes;
  }

  private KeyNode node(long fbn, int depth) {
    byte[] block = file.block(fbn);
    if (depth > MOST_LEVELS || (block[0] != KeyNode.LEAF && block[0] != KeyNode.BRANCH)) {
      throw new IllegalStateException("block " + fbn + " does not belong in its index");
    }
    return new KeyNode(block);
  }
}
