package cairn.http.share;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.VolumePath;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.LoggerFactory;

/** The shares of all volumes. Any thread may call it. */
@Component(immediate = true, service = Shares.class)
public final class Shares {
  private static final int MAX_PER_VOLUME = 1024;
  private static final String DEFAULT_GIVEN = "http.default-given";

  /**
   * A share, and the path that leads to it now.
   *
   * @param problem null if it serves
   */
  public record Listed(Share share, VolumePath path, @Nullable FileError problem) {}

  private final Volumes volumes;
  private final VolumeSettings settings;
  private final FileService files;

  @Activate
  public Shares(
      @Reference Volumes volumes,
      @Reference VolumeSettings settings,
      @Reference FileService files) {
    this.volumes = volumes;
    this.settings = settings;
    this.files = files;
    for (VolumeInfo volume : volumes.list()) {
      Map<String, String> present = settings.get(volume.root().volumeId());
      if (present.containsKey(VolumeSettings.FIRST_BOOT) && !present.containsKey(DEFAULT_GIVEN)) {
        giveDefault(new Share(volume.root(), false, false, ""));
      }
    }
  }

  /** The share whose top is this directory. It never waits. */
  public Optional<Share> at(Handle directory) {
    String key = Share.key(directory);
    return Optional.ofNullable(settings.get(directory.volumeId()).get(key))
        .map(value -> Share.parse(directory.volumeId(), key, value))
        .filter(share -> share.top().equals(directory));
  }

  /** Whether a volume has a share other than that of its root. It never waits. */
  public boolean hasDeeper(Handle root) {
    String own = Share.key(root);
    return settings.get(root.volumeId()).keySet().stream()
        .anyMatch(key -> key.startsWith(Share.PREFIX) && !key.equals(own));
  }

  /** All of them, by path. */
  public List<Listed> all() {
    List<Listed> all = new ArrayList<>();
    for (VolumeInfo volume : volumes.list()) {
      long volumeId = volume.root().volumeId();
      settings
          .get(volumeId)
          .forEach(
              (key, value) -> {
                if (key.startsWith(Share.PREFIX)) {
                  all.add(locate(volume.name(), Share.parse(volumeId, key, value)));
                }
              });
    }
    all.sort(Comparator.comparing(listed -> listed.path().toString()));
    return all;
  }

  /** Adds one, or replaces the one with the same top. It holds from the next request on. */
  void put(Share share) {
    change(
        share,
        stored -> {
          stored.put(Share.key(share.top()), share.value());
          if (stored.keySet().stream().filter(key -> key.startsWith(Share.PREFIX)).count()
              > MAX_PER_VOLUME) {
            throw new IllegalArgumentException(
                "a volume has at most " + MAX_PER_VOLUME + " HTTP shares");
          }
        });
  }

  void remove(Share share) {
    change(share, stored -> stored.remove(Share.key(share.top())));
  }

  private Listed locate(String volume, Share share) {
    try {
      Reply.Location way = files.submit(Caller.SYSTEM, new FileRequest.Locate(share.top())).join();
      return new Listed(
          share, new VolumePath(volume, way.steps().stream().map(Reply.Step::name).toList()), null);
    } catch (CompletionException failed) {
      FileError problem =
          failed.getCause() instanceof FileException refusal ? refusal.error() : FileError.IO;
      return new Listed(share, VolumePath.parse("/vol/" + volume + share.withinVolume()), problem);
    }
  }

  private void giveDefault(Share share) {
    try {
      change(
          share,
          stored ->
              stored.putAll(Map.of(Share.key(share.top()), share.value(), DEFAULT_GIVEN, "true")));
    } catch (StorageException refused) {
      LoggerFactory.getLogger(Shares.class).error("Cannot serve the first volume", refused);
    }
  }

  private void change(Share share, Consumer<Map<String, String>> edit) {
    settings.update(
        share.top().volumeId(),
        old -> {
          Map<String, String> stored = new HashMap<>(old);
          edit.accept(stored);
          return stored;
        });
  }
}
