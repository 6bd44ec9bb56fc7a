package cairn.testkit.model;

import cairn.api.fs.Handle;
import java.util.Map;

/** A flexible volume, apart from its name and its files. */
record Volume(Handle root, long sizeBytes, boolean online, Map<String, String> settings) {
  long id() {
    return root.volumeId();
  }

  Volume withSize(long newSizeBytes) {
    return new Volume(root, newSizeBytes, online, settings);
  }

  Volume withOnline(boolean newOnline) {
    return new Volume(root, sizeBytes, newOnline, settings);
  }

  Volume withSettings(Map<String, String> newSettings) {
    return new Volume(root, sizeBytes, online, newSettings);
  }
}
