package cairn.launcher;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The kernel's lock on the empty file {@code lock} in a home. It ends with the process, so a crash
 * leaves nothing to clean up.
 */
final class HomeLock implements AutoCloseable {
  /** A filer that has just been killed needs a moment to die. */
  private static final Duration RETRY = Duration.ofMillis(50);

  private static final int ATTEMPTS = 30;

  private final @Nullable FileChannel file;

  private HomeLock(@Nullable FileChannel file) {
    this.file = file;
  }

  /** For a filer. Makes the home, for its owner alone, if there is none. */
  static HomeLock exclusive(Path home) throws IOException, Refusal, InterruptedException {
    if (!Files.isDirectory(home)) {
      Files.createDirectories(home);
      Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwx------"));
      try (var parent = FileChannel.open(home.resolve(".."))) {
        parent.force(true);
      }
    }
    return acquire(home, FileChannel.open(home.resolve("lock"), CREATE, WRITE), false);
  }

  /** Keeps filers out, and changes nothing. A home in which none has run has no file to lock. */
  static HomeLock shared(Path home) throws IOException, Refusal, InterruptedException {
    Path path = home.resolve("lock");
    return !Files.isDirectory(home) || Files.notExists(path)
        ? new HomeLock(null)
        : acquire(home, FileChannel.open(path, READ), true);
  }

  private static HomeLock acquire(Path home, FileChannel file, boolean shared)
      throws IOException, Refusal, InterruptedException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      if (file.tryLock(0, Long.MAX_VALUE, shared) != null) {
        return new HomeLock(file);
      }
      Thread.sleep(RETRY);
    }
    file.close();
    throw new Refusal(
        "the home "
            + home
            + " is in use by a running filer or check; stop that, or give another --home");
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
