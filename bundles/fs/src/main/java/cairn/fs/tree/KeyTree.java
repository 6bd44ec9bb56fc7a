package cairn.fs.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A B+ tree of keys, in the blocks of a file. The root stays where it is, new nodes go at the end
 * of the file, and nodes are never merged, so a removal never needs space.
 */
public final class KeyTree {
  private record Item(Key key, long child) {}

  private final NodeFile file;
  private final long rootFbn;

  public KeyTree(NodeFile file, long rootFbn) {
    this.file = file;
    this.rootFbn = rootFbn;
  }

  /** Offers the keys from low to high, both included and in no order, until one gives a result. */
  public <T> @Nullable T find(Key low, Key high, Function<Key, @Nullable T> visitor) {
    return find(rootFbn, low, high, visitor);
  }

  private <T> @Nullable T find(long fbn, Key low, Key high, Function<Key, @Nullable T> visitor) {
    var node = new KeyNode(file.block(fbn));
    int floor = node.isLeaf() ? -1 : node.floor(low);
    for (int item = node.count() - 1; item >= 0; item--) {
      if (item == floor || node.isWithin(item, low, high)) {
        T result =
            node.isLeaf()
                ? visitor.apply(node.key(item))
                : find(node.child(item), low, high, visitor);
        if (result != null) {
          return result;
        }
      }
    }
    return null;
  }

  /** Any key with this first number. */
  public @Nullable Key findAny(long first) {
    return find(Key.lowestWith(first), Key.highestWith(first), key -> key);
  }

  /** The keys from low to high, both included, in order. */
  public List<Key> between(Key low, Key high) {
    List<Key> keys = new ArrayList<>();
    find(
        low,
        high,
        key -> {
          keys.add(key);
          return null;
        });
    keys.sort(null);
    return keys;
  }

  /** Adds a key that is not there. */
  public void add(Key key) {
    Item sibling = add(rootFbn, key);
    if (sibling != null) {
      long moved = file.appendBlock();
      byte[] root = file.editBlock(rootFbn);
      System.arraycopy(root, 0, file.editBlock(moved), 0, root.length);
      fill(rootFbn, false, List.of(new Item(Key.LOWEST, moved), sibling));
    }
  }

  /** Removes a key that is there. */
  public void remove(Key key) {
    long fbn = rootFbn;
    var node = new KeyNode(file.block(fbn));
    while (!node.isLeaf()) {
      fbn = node.child(node.floor(key));
      node = new KeyNode(file.block(fbn));
    }
    for (int item = 0; item < node.count(); item++) {
      if (node.isWithin(item, key, key)) {
        new KeyNode(file.editBlock(fbn)).remove(item);
        return;
      }
    }
    throw new IllegalStateException("a tree lacks the key " + key);
  }

  /** Returns the node's new sibling, if it had to split. */
  private @Nullable Item add(long fbn, Key key) {
    var node = new KeyNode(file.block(fbn));
    Item item = node.isLeaf() ? new Item(key, 0) : add(node.child(node.floor(key)), key);
    if (item == null) {
      return null;
    }
    if (!node.isFull()) {
      new KeyNode(file.editBlock(fbn)).add(item.key(), item.child());
      return null;
    }
    List<Item> items = new ArrayList<>(List.of(item));
    for (int index = 0; index < node.count(); index++) {
      items.add(new Item(node.key(index), node.child(index)));
    }
    items.sort(Comparator.comparing(Item::key));
    int half = items.size() / 2;
    long sibling = file.appendBlock();
    fill(sibling, node.isLeaf(), items.subList(half, items.size()));
    fill(fbn, node.isLeaf(), items.subList(0, half));
    return new Item(items.get(half).key(), sibling);
  }

  private void fill(long fbn, boolean leaf, List<Item> items) {
    var node = new KeyNode(file.editBlock(fbn));
    node.clear(leaf);
    items.forEach(item -> node.add(item.key(), item.child()));
  }
}
