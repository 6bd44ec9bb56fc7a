package cairn.testkit.model;

import cairn.api.fs.Handle;
import cairn.api.storage.Quotas;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A flexible volume, apart from its name and its live files. */
final class Volume {
  /** The model's settings begin so, or are guards. The others are the filer's own. */
  static final String SETTINGS_PREFIX = "test.";

  final Handle root;
  final SortedMap<String, Frozen> snapshots = new TreeMap<>();
  final Map<Quotas.Target, Quotas.Amount> quotas = new LinkedHashMap<>();
  long sizeBytes;
  boolean online = true;
  Map<String, String> settings = Map.of();

  /** The volume and the snapshot of which it is a clone; 0 if it is none. */
  long parentId;

  long baseId;

  Volume(Handle root, long sizeBytes) {
    this.root = root;
    this.sizeBytes = sizeBytes;
  }

  long id() {
    return root.volumeId();
  }

  Volume copy() {
    Volume copy = new Volume(root, sizeBytes);
    copy.snapshots.putAll(snapshots);
    copy.quotas.putAll(quotas);
    copy.online = online;
    copy.settings = settings;
    copy.parentId = parentId;
    copy.baseId = baseId;
    return copy;
  }

  /** All that can be compared without looking at a file. */
  List<Object> summary() {
    return List.of(sizeBytes, online, settings, quotas, parentId, baseId, snapshots.keySet());
  }
}
