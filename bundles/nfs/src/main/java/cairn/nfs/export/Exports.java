package cairn.nfs.export;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.LoggerFactory;

/**
 * The exports of all volumes, for as long as the file system runs. Any thread may call it, and only
 * the methods that make a change wait for a disk.
 */
@Component(immediate = true, service = Exports.class)
public final class Exports {
  private static final String DEFAULT_RULES = "rw=127.0.0.1,root=127.0.0.1";

  /** How far below a directory export {@code ..} works. It bounds the work, and the stack. */
  private static final int MAX_DEPTH = 256;

  /** An export and the volume that holds it. */
  public record Listed(String volume, Export export) {
    /** Its path, as it was when exported but for the volume's name. */
    public String path() {
      return "/vol/" + volume + export.withinVolume();
    }
  }

  private record Parsed(Map<String, String> source, Map<Long, SealedExport> byTopInode) {}

  private final FileService files;
  private final Volumes volumes;
  private final VolumeSettings settings;
  private final Map<Long, Parsed> byVolume = new ConcurrentHashMap<>();
  private volatile boolean stopped;

  @Activate
  public Exports(
      @Reference FileService files,
      @Reference Volumes volumes,
      @Reference VolumeSettings settings) {
    this.files = files;
    this.volumes = volumes;
    this.settings = settings;
    volumes.list().forEach(this::giveDefault);
  }

  public FileService files() {
    return files;
  }

  public Volumes volumes() {
    return volumes;
  }

  /** The export that issued a handle; empty if it is gone, or the handle has been altered. */
  public Optional<SealedExport> issuerOf(WireHandle handle) {
    SealedExport export = of(handle.volumeId()).get(handle.topInode());
    return export != null && export.hasIssued(handle) ? Optional.of(export) : Optional.empty();
  }

  /** The export whose top is this directory. */
  public Optional<SealedExport> at(Handle directory) {
    return Optional.ofNullable(of(directory.volumeId()).get(directory.inode()))
        .filter(issuer -> issuer.export().top().equals(directory));
  }

  /**
   * Fails with {@code ACCESS_DENIED} unless a directory is in an export. It may have been moved out
   * since its handle was issued, or into it since a snapshot was taken.
   */
  public CompletableFuture<?> requireInside(Export export, Handle directory) {
    return requireInside(export, directory, 0);
  }

  private CompletableFuture<Void> requireInside(Export export, Handle directory, int depth) {
    if (export.isWholeVolume() || export.isTop(directory)) {
      return CompletableFuture.completedFuture(null);
    }
    return files
        .submit(Caller.SYSTEM, new FileRequest.Lookup(directory, FileName.of(".."), false))
        .thenCompose(
            above -> {
              if (above.file().handle().equals(directory) || depth == MAX_DEPTH) {
                throw new FileException(FileError.ACCESS_DENIED);
              }
              return requireInside(export, above.file().handle(), depth + 1);
            });
  }

  /** Whether a volume's files may be missing only for now. */
  public boolean mayReturn(long volumeId) {
    boolean away =
        volumes.find(volumeId).map(v -> !v.online()).orElseGet(() -> !volumes.allKnown());
    return away || stopped;
  }

  /** All exports, by path. */
  public List<Listed> all() {
    List<Listed> all = new ArrayList<>();
    for (VolumeInfo volume : volumes.list()) {
      for (SealedExport issuer : of(volume.root().volumeId()).values()) {
        all.add(new Listed(volume.name(), issuer.export()));
      }
    }
    all.sort(Comparator.comparing(Listed::path));
    return all;
  }

  /** The exports of one volume. */
  public Collection<SealedExport> in(long volumeId) {
    return of(volumeId).values();
  }

  /** Adds an export, or replaces the one with the same top. It holds from the next call on. */
  void put(Export export) {
    settings.update(export.top().volumeId(), old -> ExportSettings.with(old, export));
  }

  void remove(Export export) {
    settings.update(export.top().volumeId(), old -> ExportSettings.without(old, export));
  }

  @Deactivate
  public void stop() {
    stopped = true;
  }

  private Map<Long, SealedExport> of(long volumeId) {
    Map<String, String> source = settings.get(volumeId);
    if (source.isEmpty()) {
      return Map.of();
    }
    Parsed parsed = byVolume.get(volumeId);
    if (parsed == null || parsed.source() != source) {
      parsed = new Parsed(source, ExportSettings.read(volumeId, source));
      if (byVolume.put(volumeId, parsed) == null) {
        byVolume.keySet().removeIf(id -> settings.get(id).isEmpty());
      }
    }
    return parsed.byTopInode();
  }

  private void giveDefault(VolumeInfo volume) {
    long volumeId = volume.root().volumeId();
    Map<String, String> present = settings.get(volumeId);
    if (!present.containsKey(VolumeSettings.FIRST_BOOT)
        || present.containsKey(ExportSettings.DEFAULT_GIVEN)) {
      return;
    }
    var export = new Export(volume.root(), "", Rules.parse(DEFAULT_RULES));
    try {
      settings.update(
          volumeId,
          old -> {
            Map<String, String> changed = ExportSettings.with(old, export);
            changed.put(ExportSettings.DEFAULT_GIVEN, "true");
            return changed;
          });
    } catch (StorageException refused) {
      LoggerFactory.getLogger(Exports.class).error("Cannot export {}", volume.name(), refused);
    }
  }
}
