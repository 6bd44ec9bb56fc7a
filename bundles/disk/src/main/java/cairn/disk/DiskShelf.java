package cairn.disk;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import cairn.api.disk.DiskTimeoutException;
import cairn.api.disk.Disks;
import cairn.api.node.Counters;
import cairn.api.node.Events;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The disks in one folder, each open and locked until the shelf closes. Any thread may call it. */
public final class DiskShelf implements Disks, Counters, AutoCloseable {
  private static final int MAX_DISKS = 1024;
  private static final int MAX_STEM_CHARACTERS = 58;
  private static final long MIN_NEW_BYTES = 16L << 20;
  private static final long MAX_NEW_BYTES = 1L << 50;
  private static final Duration DEADLINE = Duration.ofSeconds(30);
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

  private final Path folder;
  private final boolean readOnly;
  private final RandomGenerator random;
  private final Events events;
  private final Set<String> reportedUnavailable = new HashSet<>();
  private final Traffic traffic = new Traffic();
  private final Map<String, Disk> disks = new ConcurrentSkipListMap<>();

  private DiskShelf(Path folder, boolean readOnly, RandomGenerator random, Events events) {
    this.folder = folder;
    this.readOnly = readOnly;
    this.random = random;
    this.events = events;
  }

  /** Opens a shelf that reports no events. */
  public static DiskShelf open(Path folder, boolean readOnly, RandomGenerator random)
      throws IOException {
    return open(folder, readOnly, random, (_, _, _) -> {});
  }

  /**
   * Opens every disk in the folder, and changes nothing.
   *
   * @throws RefusedDiskException if another filer has one, or one has an unknown format version
   */
  public static DiskShelf open(Path folder, boolean readOnly, RandomGenerator random, Events events)
      throws IOException {
    DiskShelf shelf = new DiskShelf(folder, readOnly, random, events);
    try {
      shelf.scan(true);
    } catch (IOException e) {
      shelf.close();
      throw e;
    }
    return shelf;
  }

  @Override
  public List<String> names() {
    return List.copyOf(disks.keySet());
  }

  @Override
  public List<Disk> all() {
    return List.copyOf(disks.values());
  }

  @Override
  public synchronized void create(String name, long sizeBytes) throws IOException {
    Path path = vacantEntry(name);
    if (sizeBytes < MIN_NEW_BYTES || sizeBytes > MAX_NEW_BYTES) {
      throw new IOException("a disk's size must be between 16 MiB and 1 PiB");
    }
    HostFiles.createSparse(path, sizeBytes & -BlockDevice.BLOCK_BYTES);
    Disk disk = examine(name, path);
    try {
      disk.label();
    } catch (IOException e) {
      disk.deviceWithDeadline().close();
      Files.delete(path);
      throw e;
    }
    put(disk);
  }

  @Override
  public synchronized Disk attach(Path path, boolean force) throws IOException {
    Path target = path.toAbsolutePath().normalize();
    if (!Files.exists(target)) {
      throw new IOException(target + " does not exist");
    }
    for (Disk disk : disks.values()) {
      Path entry = folder.resolve(disk.name());
      if (Files.exists(entry) && Files.isSameFile(entry, target) && isSound(disk)) {
        if (force && disk.contents().hasForeignData()) {
          disk.label();
          return disk;
        }
        throw new IOException(target + " is attached already, as disk " + disk.name());
      }
    }
    String fileName = String.valueOf(target.getFileName());
    Path namesake = folder.resolve(fileName);
    boolean inHome = Files.exists(namesake) && Files.isSameFile(namesake, target);
    String name = inHome ? fileName : vacantNameLike(fileName);
    Path entry = inHome ? namesake : vacantEntry(name);
    forget(name);
    Disk disk = examine(name, target);
    try {
      checkUsable(disk, force);
      if (disk.contents() != Disk.Contents.LABELLED) {
        disk.label();
      }
      if (!inHome) {
        HostFiles.createFolderOf(entry);
        Files.createSymbolicLink(entry, StablePaths.of(target, StablePaths.BY_ID));
        HostFiles.syncFolderOf(entry);
      }
    } catch (IOException e) {
      disk.deviceWithDeadline().close();
      throw e;
    }
    put(disk);
    return disk;
  }

  @Override
  public void rescan() throws IOException {
    scan(false);
  }

  private synchronized void scan(boolean atBoot) throws IOException {
    if (!Files.isDirectory(folder)) {
      return;
    }
    List<Path> entries;
    try (Stream<Path> listing = Files.list(folder)) {
      entries = listing.filter(DiskShelf::mayBeDisk).sorted().limit(MAX_DISKS + 1).toList();
    }
    if (entries.size() > MAX_DISKS) {
      throw new IOException(folder + " holds more than " + MAX_DISKS + " disks");
    }
    for (Path entry : entries) {
      String name = String.valueOf(entry.getFileName());
      Disk known = disks.get(name);
      if (known == null ? !isOpenUnderAnotherName(entry) : !isSound(known)) {
        forget(name);
        put(examineEntry(name, entry, atBoot));
      }
    }
  }

  @Override
  public Map<String, Long> totals() {
    return traffic.totals();
  }

  @Override
  public void close() throws IOException {
    for (String name : names()) {
      forget(name);
    }
  }

  /** One entry that cannot be used keeps no other from being used, unless it refuses the boot. */
  private Disk examineEntry(String name, Path entry, boolean atBoot) throws IOException {
    try {
      Disk disk = examine(name, Files.isSymbolicLink(entry) ? entry.toRealPath() : entry);
      reportedUnavailable.remove(name);
      return disk;
    } catch (IOException e) {
      boolean refused = e instanceof RefusedDiskException;
      if (refused && atBoot) {
        throw e;
      }
      if ((refused || e instanceof BusyDiskException) && reportedUnavailable.add(name)) {
        events.report(
            Events.Severity.ERROR,
            "disk.unavailable",
            "Disk %s is not used: %s.".formatted(name, e.getMessage()));
      }
      BlockDevice absent = new AbsentDevice(name, String.valueOf(e.getMessage()));
      return LabelledDisk.examine(entry.toString(), absent, absent, random);
    }
  }

  private Disk examine(String name, Path path) throws IOException {
    BlockDevice device = FileDevice.open(name, path, readOnly, traffic);
    BlockDevice guarded = new DeadlineDevice(device, DEADLINE);
    try {
      return LabelledDisk.examine(path.toString(), device, guarded, random);
    } catch (IOException e) {
      guarded.close();
      throw e;
    }
  }

  /** A file that was renamed or linked while open would otherwise meet this filer's own lock. */
  private boolean isOpenUnderAnotherName(Path entry) {
    return disks.values().stream()
        .anyMatch(disk -> disk.device() instanceof FileDevice file && file.isAt(entry));
  }

  private void checkUsable(Disk disk, boolean force) throws IOException {
    if (disk.contents() == Disk.Contents.UNREADABLE) {
      throw new IOException(
          disk.location() + " cannot be read, has been cut short, or is smaller than 3 MiB");
    }
    if (disk.contents().hasForeignData() && !force) {
      throw new IOException(disk.location() + " holds foreign data; add -f to overwrite it");
    }
  }

  private String vacantNameLike(String fileName) {
    String plain = fileName.replaceAll("[^A-Za-z0-9._-]", "_").replaceFirst("^(?=[._-])", "d");
    String stem = plain.substring(0, Math.min(plain.length(), MAX_STEM_CHARACTERS));
    String name = stem;
    for (int number = 2; isTaken(name); number++) {
      name = stem + "-" + number;
    }
    return name;
  }

  private boolean isTaken(String name) {
    Disk known = disks.get(name);
    return Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)
        || (known != null && isSound(known));
  }

  private Path vacantEntry(String name) throws IOException {
    if (readOnly) {
      throw new IOException("the disks are open read-only");
    }
    if (!NAME.matcher(name).matches()) {
      throw new IOException(
          "a disk's name is 1 to 64 letters, digits, dots, dashes and underscores,"
              + " and starts with a letter or digit");
    }
    if (isTaken(name)) {
      throw new IOException("there is a disk named " + name + " already");
    }
    if (disks.size() >= MAX_DISKS) {
      throw new IOException("a filer has at most " + MAX_DISKS + " disks");
    }
    return folder.resolve(name);
  }

  private void put(Disk disk) throws IOException {
    Disk earlier = disks.put(disk.name(), disk);
    if (earlier != null) {
      earlier.deviceWithDeadline().close();
    }
  }

  private void forget(String name) throws IOException {
    Disk disk = disks.remove(name);
    if (disk != null) {
      disk.deviceWithDeadline().close();
    }
  }

  /** A disk that hangs counts as sound here: opening it again would only hang as well. */
  private static boolean isSound(Disk disk) {
    try {
      disk.deviceWithDeadline().probe();
      return disk.contents() != Disk.Contents.UNREADABLE;
    } catch (IOException e) {
      return e instanceof DiskTimeoutException;
    }
  }

  private static boolean mayBeDisk(Path entry) {
    return !String.valueOf(entry.getFileName()).startsWith(".") && !Files.isDirectory(entry);
  }
}
