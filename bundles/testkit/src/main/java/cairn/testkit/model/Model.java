package cairn.testkit.model;

import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import cairn.api.storage.FileGuard;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Everything that one aggregate holds. */
final class Model {
  final SortedMap<String, Volume> volumes = new TreeMap<>();
  final Map<Handle, Node> nodes = new LinkedHashMap<>();

  /** What each of the aggregate's snapshots has frozen; never changed. */
  final SortedMap<String, Model> aggregateSnapshots = new TreeMap<>();

  /** Stands for the handle of a file whose creation was never answered. */
  static Handle unknownHandle(long serial) {
    return new Handle(0, 0, -1, serial);
  }

  static boolean isKnown(Handle handle) {
    return handle.volumeId() != 0;
  }

  Model copy() {
    Model copy = new Model();
    volumes.forEach((name, volume) -> copy.volumes.put(name, volume.copy()));
    copy.aggregateSnapshots.putAll(aggregateSnapshots);
    nodes.forEach((handle, node) -> copy.nodes.put(handle, node.copy()));
    return copy;
  }

  /** A copy of one volume's files under other handles. Their change counters are not kept. */
  Model filesOf(long volumeId, UnaryOperator<Handle> handles) {
    Model files = new Model();
    for (Node node : nodes.values()) {
      if (node.handle.volumeId() == volumeId) {
        Node copy = node.copyAs(handles);
        copy.leastChange = 0;
        files.nodes.put(copy.handle, copy);
      }
    }
    return files;
  }

  /**
   * Takes from an equal model what no survey can see: the contents of aggregate snapshots, and the
   * qtrees of the files in a snapshot.
   */
  void keepUnseen(Model known) {
    aggregateSnapshots.putAll(known.aggregateSnapshots);
    volumes.forEach(
        (volumeName, volume) ->
            volume.snapshots.forEach(
                (name, frozen) -> {
                  Frozen same =
                      Objects.requireNonNull(known.volume(volumeName).snapshots.get(name));
                  frozen
                      .files()
                      .nodes
                      .values()
                      .forEach(node -> node.qtree = same.files().own(node).qtree);
                }));
  }

  Volume volumeOf(Node node) {
    return volumes.values().stream()
        .filter(volume -> volume.id() == node.handle.volumeId())
        .findAny()
        .orElseThrow();
  }

  String nameOf(Volume volume) {
    return volumes.keySet().stream().filter(name -> volume(name) == volume).findAny().orElseThrow();
  }

  boolean isGuarded(Node node) {
    return volumeOf(node).settings.containsKey(FileGuard.key(node.handle));
  }

  /** The size of the reserved files, and of those that a restore or a clone could bring back. */
  long reservedBytes() {
    long live =
        nodes.values().stream().filter(Node::isReserved).mapToLong(node -> node.sizeBytes).sum();
    return live
        + volumes.values().stream()
            .flatMap(volume -> volume.snapshots.values().stream())
            .mapToLong(snapshot -> snapshot.files().reservedBytes())
            .sum();
  }

  boolean hasQuota(long volumeId) {
    return volumes.values().stream()
        .anyMatch(volume -> volume.id() == volumeId && !volume.quotas.isEmpty());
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
    long bytes = 0;
    for (Node node : nodes.values()) {
      bytes += node.data.storedBytes();
      for (Node stream : node.streamsByName().values()) {
        bytes += stream.data.storedBytes();
      }
    }
    return bytes;
  }

  /** The handles of all files and named streams. */
  Set<Handle> handles() {
    Set<Handle> handles = new HashSet<>(nodes.keySet());
    for (Node node : nodes.values()) {
      node.streamsByName().values().forEach(stream -> handles.add(stream.handle));
    }
    return handles;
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
