package cairn.fs.service;

import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeSettings;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.format.SettingsCodec;
import cairn.fs.layer.StoredVolume;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The settings that other bundles keep with a volume. */
@Component(immediate = true)
public final class SettingsStore implements VolumeSettings {
  private final Mounts mounts;

  @Activate
  public SettingsStore(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public Map<String, String> get(long volumeId) {
    Aggregate aggregate = mounts.holding(volumeId);
    StoredVolume volume = aggregate == null ? null : aggregate.catalog().stored(volumeId);
    return volume == null ? Map.of() : volume.settings();
  }

  @Override
  public void update(long volumeId, UnaryOperator<Map<String, String>> change) {
    mounts
        .requireHolding(volumeId)
        .catalog()
        .updateSettings(volumeId, old -> withinLimit(change.apply(old)));
  }

  private static Map<String, String> withinLimit(Map<String, String> settings) {
    if (SettingsCodec.textBytes(settings) > MAX_BYTES) {
      throw new StorageException("a volume's settings, such as its exports, are limited to 1 MiB");
    }
    return settings;
  }
}
