package cairn.nvlog;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.DeviceFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;

/** Rings as files in one folder, each named by its aggregate's id. */
public final class FileRingStore implements RingStore {
  private final Path folder;
  private final DeviceFiles files;

  public FileRingStore(Path folder, DeviceFiles files) {
    this.folder = folder;
    this.files = files;
  }

  @Override
  public Optional<BlockDevice> open(UUID aggregate, boolean readOnly) throws IOException {
    Path path = path(aggregate);
    return Files.notExists(path) ? Optional.empty() : Optional.of(files.open(path, readOnly));
  }

  @Override
  public void create(UUID aggregate, long sizeBytes) throws IOException {
    files.createWritten(path(aggregate), sizeBytes);
  }

  @Override
  public void delete(UUID aggregate) throws IOException {
    Files.deleteIfExists(path(aggregate));
  }

  private Path path(UUID aggregate) {
    return folder.resolve(aggregate + ".log");
  }
}
