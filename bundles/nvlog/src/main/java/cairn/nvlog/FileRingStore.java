package cairn.nvlog;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.DeviceFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Rings as files in one folder, each named by its aggregate's id. */
public final class FileRingStore implements RingStore {
  private static final Pattern NAME =
      Pattern.compile("([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\\.log");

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

  @Override
  public List<UUID> aggregates() throws IOException {
    if (Files.notExists(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .map(entry -> NAME.matcher(entry.getFileName().toString()))
          .filter(Matcher::matches)
          .map(name -> UUID.fromString(name.group(1)))
          .sorted()
          .toList();
    }
  }

  private Path path(UUID aggregate) {
    return folder.resolve(aggregate + ".log");
  }
}
