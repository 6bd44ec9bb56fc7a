package cairn.disk;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.DeviceFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import org.osgi.service.component.annotations.Component;

/** Makes and opens the host files that serve as devices. Only their owner can read them. */
@Component
public final class HostFiles implements DeviceFiles {
  @Override
  public BlockDevice open(Path path, boolean readOnly) throws IOException {
    return FileDevice.open(String.valueOf(path.getFileName()), path, readOnly, new Traffic());
  }

  @Override
  public void createWritten(Path path, long sizeBytes) throws IOException {
    create(path, sizeBytes, true);
  }

  static void createSparse(Path path, long sizeBytes) throws IOException {
    create(path, sizeBytes, false);
  }

  /** Makes the entries of the folder that holds this path durable. */
  static void syncFolderOf(Path path) throws IOException {
    Path folder = folderOf(path);
    int file = Posix.open(folder, Posix.O_RDONLY | Posix.O_CLOEXEC);
    long result = file;
    if (file >= 0) {
      result = Posix.fdatasync(file);
      Posix.close(file);
    }
    if (result < 0) {
      throw new IOException("cannot flush " + folder + ": " + Posix.describe(result));
    }
  }

  static void createFolderOf(Path path) throws IOException {
    Path folder = folderOf(path);
    Files.createDirectories(folder);
    syncFolderOf(folder);
  }

  private static void create(Path path, long sizeBytes, boolean written) throws IOException {
    String name = String.valueOf(path.getFileName());
    Path draft = path.resolveSibling("." + name + ".new");
    createFolderOf(path);
    Files.deleteIfExists(draft);
    Files.createFile(
        draft, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try {
      try (RandomAccessFile file = new RandomAccessFile(draft.toFile(), "rw")) {
        file.setLength(sizeBytes);
      } catch (IOException e) {
        throw new IOException("cannot make " + path + ": " + e.getMessage(), e);
      }
      try (FileDevice device = FileDevice.open(name, draft, false, new Traffic())) {
        if (written) {
          if (!device.provision(0, sizeBytes)) {
            throw new IOException(
                "the host has no room for the %d MiB of %s".formatted(sizeBytes >> 20, path));
          }
          device.writeZeros(0, sizeBytes);
        }
        device.flush();
      }
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
    syncFolderOf(path);
  }

  private static Path folderOf(Path path) {
    return Objects.requireNonNull(path.toAbsolutePath().getParent());
  }
}
