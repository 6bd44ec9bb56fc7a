package cairn.smb.share;

import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.LoggerFactory;

/** The shares of all volumes. Any thread may call it, and only a change waits for a disk. */
@Component(immediate = true, service = Shares.class)
public final class Shares {
  static final int MAX_SHARES = 1024;

  /** The shares, by name, and the settings of each volume that they were read from. */
  private record Parsed(Map<Long, Map<String, String>> source, List<Share> shares) {}

  private final Volumes volumes;
  private final VolumeSettings settings;
  private volatile Parsed parsed = new Parsed(Map.of(), List.of());

  @Activate
  public Shares(@Reference Volumes volumes, @Reference VolumeSettings settings) {
    this.volumes = volumes;
    this.settings = settings;
    volumes.list().forEach(this::giveDefault);
  }

  /** All of them, by name. Disks from another filer can bring a second share of one name. */
  public List<Share> all() {
    Map<Long, Map<String, String>> source = new TreeMap<>();
    volumes.list().forEach(v -> source.put(v.root().volumeId(), settings.get(v.root().volumeId())));
    Parsed known = parsed;
    if (!known.source().equals(source)) {
      List<Share> shares = new ArrayList<>();
      source.forEach((volumeId, values) -> shares.addAll(ShareSettings.read(volumeId, values)));
      shares.sort(Comparator.comparing(Share::name, String.CASE_INSENSITIVE_ORDER));
      known = new Parsed(source, List.copyOf(shares));
      parsed = known;
    }
    return known.shares();
  }

  public List<Share> named(String name) {
    return all().stream().filter(share -> share.name().equalsIgnoreCase(name)).toList();
  }

  public boolean admitGuests() {
    return all().stream().anyMatch(share -> share.has(Share.Flag.GUEST));
  }

  /**
   * Adds one, durably.
   *
   * @throws IllegalArgumentException if its name is taken, or there are too many
   */
  public synchronized void add(Share share) {
    if (!named(share.name()).isEmpty()) {
      throw new IllegalArgumentException("there is already a share " + share.name());
    }
    if (all().size() >= MAX_SHARES) {
      throw new IllegalArgumentException("a filer has at most " + MAX_SHARES + " shares");
    }
    settings.update(share.root().volumeId(), old -> ShareSettings.with(old, share));
  }

  public synchronized void remove(Share share) {
    settings.update(share.root().volumeId(), old -> ShareSettings.without(old, share));
  }

  private void giveDefault(VolumeInfo volume) {
    Set<String> keys = settings.get(volume.root().volumeId()).keySet();
    if (keys.contains(VolumeSettings.FIRST_BOOT) && !keys.contains(ShareSettings.DEFAULT_GIVEN)) {
      var share = new Share(volume.name(), volume.root(), "", Set.of(), "");
      try {
        settings.update(
            volume.root().volumeId(),
            old -> {
              Map<String, String> given = ShareSettings.with(old, share);
              given.put(ShareSettings.DEFAULT_GIVEN, "true");
              return given;
            });
      } catch (StorageException refused) {
        LoggerFactory.getLogger(Shares.class).error("Cannot share {}", volume.name(), refused);
      }
    }
  }
}
