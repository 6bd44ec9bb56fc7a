package cairn.fs.service;

import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.aggregate.Environment;
import cairn.fs.format.NodeCopy;
import cairn.fs.format.SettingsCodec;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the node's settings on every aggregate. Any thread may call it. */
final class NodeCopies {
  private static final Logger LOG = LoggerFactory.getLogger(NodeCopies.class);

  private final Mounts mounts;
  private final NodeIdFile nameFile;
  private volatile @Nullable NodeCopy current;

  /** The file, if there is one, remembers which copies are this node's. */
  NodeCopies(Mounts mounts, @Nullable Path nameFile) {
    this.mounts = mounts;
    this.nameFile = new NodeIdFile(nameFile);
  }

  Map<String, String> get() {
    NodeCopy copy = current;
    return copy == null ? Map.of() : copy.settings();
  }

  /** Takes a new mount's copy if that is newer, and brings every older one up to date. */
  synchronized void meet(Aggregate aggregate) {
    try {
      String node = name();
      for (NodeCopy copy : NodeCopy.all(aggregate.catalog().nodeSettings())) {
        if (node == null) {
          node = copy.node();
          nameFile.write(node, 0);
        }
        NodeCopy known = current;
        if (copy.node().equals(node) && (known == null || known.version() < copy.version())) {
          current = copy;
        }
      }
      NodeCopy newest = current;
      if (newest != null) {
        spread(newest);
      }
    } catch (StorageException failure) {
      LOG.warn("The node's settings could not be brought up to date", failure);
    }
  }

  synchronized void update(UnaryOperator<Map<String, String>> change) {
    NodeCopy old = current;
    if (isBehind() && !mounts.allServing()) {
      throw new StorageException(
          "the node's settings may be on an aggregate that does not serve; 'aggr status' says why");
    }
    Map<String, String> settings = Map.copyOf(change.apply(get()));
    if (settings.equals(get())) {
      return;
    }
    if (SettingsCodec.textBytes(settings) > NodeSettings.MAX_BYTES) {
      throw new StorageException("the node's settings, such as its users, are limited to 1 MiB");
    }
    Environment environment = mounts.shared().environment();
    String node = name();
    if (node == null) {
      node = Long.toHexString(environment.random().nextLong());
      nameFile.write(node, 0);
    }
    long now = environment.scheduler().now().toEpochMilli();
    var copy = new NodeCopy(node, Math.max(now, old == null ? 1 : old.version() + 1), settings);
    spread(copy);
    current = copy;
    try {
      nameFile.write(node, copy.version());
    } catch (StorageException failure) {
      LOG.warn("The settings are stored, but the home does not know their version", failure);
    }
  }

  /** Refuses unless at least one aggregate has the copy afterwards. */
  private void spread(NodeCopy copy) {
    var failure = new StorageException("no aggregate serves, so the setting cannot be stored");
    boolean stored = false;
    for (Aggregate aggregate : mounts.aggregates()) {
      try {
        aggregate.catalog().updateNodeSettings(copy::addTo);
        stored = true;
      } catch (StorageException refusal) {
        LOG.warn(
            "Aggregate {} keeps older settings: {}",
            aggregate.array().name(),
            refusal.getMessage());
        failure = refusal;
      }
    }
    if (!stored) {
      throw failure;
    }
  }

  private @Nullable String name() {
    NodeCopy known = current;
    return known != null ? known.node() : nameFile.read().map(NodeIdFile.Entry::node).orElse(null);
  }

  /** Whether this node has stored newer settings than any aggregate has shown since the boot. */
  private boolean isBehind() {
    NodeCopy known = current;
    return known == null
        || nameFile.read().filter(last -> last.version() > known.version()).isPresent();
  }
}
