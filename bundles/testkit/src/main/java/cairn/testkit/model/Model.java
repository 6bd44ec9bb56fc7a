package cairn.testkit.model;

import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Everything that one aggregate holds. */
final class Model {
  final SortedMap<String, Volume> volumes = new TreeMap<>();
  final Map<Handle, Node> nodes = new LinkedHashMap<>();

  /** Stands for the handle of a file whose creation was never answered. */
  static Handle unknownHandle(long serial) {
    return new Handle(0, 0, -1, serial);
  }

  static boolean isKnown(Handle handle) {
    return handle.inode() != -1;
  }

  Model copy() {
    Model copy = new Model();
    copy.volumes.putAll(volumes);
    nodes.forEach((handle, node) -> copy.nodes.put(handle, node.copy()));
    return copy;
  }

  Node node(Handle handle) {
    return Objects.requireNonNull(nodes.get(handle));
  }

  /** This model's version of a file of another. */
  Node own(Node other) {
    return node(other.handle);
  }

  Volume volume(String name) {
    return Objects.requireNonNull(volumes.get(name));
  }

  @Nullable Node child(Node directory, FileName name) {
    Handle handle = directory.entries.get(name);
    return handle == null ? null : node(handle);
  }

  long storedBytes() {
    return nodes.values().stream().mapToLong(node -> node.data.storedBytes()).sum();
  }

  /** Whether a directory is the other one, or lies below it. */
  boolean isWithin(Node directory, Node ancestor) {
    Node at = directory;
    while (at != ancestor && !at.parent.equals(at.handle)) {
      at = node(at.parent);
    }
    return at == ancestor;
  }

  void link(Node directory, FileName name, Node file) {
    nodes.put(file.handle, file);
    directory.entries.put(name, file.handle);
    directory.contentsChanged();
    file.links++;
    if (file.isDirectory()) {
      file.parent = directory.handle;
      directory.links++;
    }
  }

  /** Removes a name, and the file with its last one. A directory's own dot is not a name. */
  Node unlink(Node directory, FileName name) {
    Node file = node(Objects.requireNonNull(directory.entries.remove(name)));
    directory.cookies.remove(name);
    directory.contentsChanged();
    file.attributesChanged();
    file.links--;
    if (file.isDirectory()) {
      directory.links--;
    }
    if (file.isDirectory() || file.links == 0) {
      nodes.remove(file.handle);
    }
    return file;
  }
}
