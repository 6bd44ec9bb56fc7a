package cairn.disk;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.Disk;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import java.util.UUID;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A device, and what its two ends say that it is. Any thread may call it. */
public final class LabelledDisk implements Disk {
  /** The smallest disk: both ends, and as much again between them as one end. */
  public static final long MIN_BYTES = 3L * EDGE_BYTES;

  /** Also the start of a disk in which Cairn writes nothing but the label. */
  private static final int SCAN_BYTES = 64 << 10;

  private static final MemorySegment ZEROS = MemorySegment.ofArray(new long[SCAN_BYTES / 8]);

  private final String location;
  private final BlockDevice device;
  private final BlockDevice guarded;
  private final RandomGenerator random;
  private final MemorySegment block = Arena.ofAuto().allocate(BLOCK_BYTES, BLOCK_BYTES);
  private volatile Contents contents = Contents.UNREADABLE;
  private volatile @Nullable Label label;

  private LabelledDisk(
      String location, BlockDevice device, BlockDevice guarded, RandomGenerator random) {
    this.location = location;
    this.device = device;
    this.guarded = guarded;
    this.random = random;
  }

  /**
   * Reads a device's label, and changes nothing.
   *
   * @param guarded the same device with a deadline
   * @throws RefusedDiskException if its format version is unknown
   */
  public static LabelledDisk examine(
      String location, BlockDevice device, BlockDevice guarded, RandomGenerator random)
      throws RefusedDiskException {
    LabelledDisk disk = new LabelledDisk(location, device, guarded, random);
    if (device.sizeBytes() >= MIN_BYTES) {
      disk.contents = disk.classify();
    }
    return disk;
  }

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public String location() {
    return location;
  }

  @Override
  public long sizeBytes() {
    Label known = label;
    return known == null ? device.sizeBytes() : known.sizeBytes();
  }

  @Override
  public Contents contents() {
    return contents;
  }

  @Override
  public Optional<UUID> id() {
    return Optional.ofNullable(label).map(Label::id);
  }

  @Override
  public synchronized UUID label() throws IOException {
    if (contents == Contents.UNREADABLE) {
      throw new IOException("disk " + name() + " cannot be read");
    }
    Label wanted = label;
    if (wanted == null) {
      wanted = new Label(Label.VERSION, newId(), sizeBytes());
    }
    boolean wrote = contents == Contents.OVERWRITTEN;
    if (wrote) {
      wanted.encode(block);
      guarded.zero(BLOCK_BYTES, SCAN_BYTES - BLOCK_BYTES);
      guarded.write(0, block);
    }
    for (long edge : edges()) {
      if (contents == Contents.FOREIGN) {
        guarded.zero(edge, EDGE_BYTES);
        guarded.flush();
      }
      if (!readLabel(edge).equals(Optional.of(wanted))) {
        wanted.encode(block);
        guarded.write(edge, block);
        wrote = true;
      }
    }
    if (wrote) {
      guarded.flush();
    }
    label = wanted;
    contents = Contents.LABELLED;
    return wanted.id();
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public BlockDevice deviceWithDeadline() {
    return guarded;
  }

  private Contents classify() throws RefusedDiskException {
    for (long edge : edges()) {
      Label found = readLabel(edge).orElse(null);
      if (found != null) {
        checkVersion(found.version());
        if (found.sizeBytes() > device.sizeBytes() || found.sizeBytes() < MIN_BYTES) {
          return Contents.UNREADABLE;
        }
        label = found;
        return isStartOverwritten(edge == 0) ? Contents.OVERWRITTEN : Contents.LABELLED;
      }
    }
    try {
      for (long edge : edges()) {
        if (!isZero(edge, EDGE_BYTES, 0)) {
          return Contents.FOREIGN;
        }
      }
      return Contents.BLANK;
    } catch (IOException e) {
      return Contents.UNREADABLE;
    }
  }

  /** Other formats sign a disk near its start, and not all of them touch the first sector. */
  private boolean isStartOverwritten(boolean startHasLabel) {
    try {
      return startHasLabel ? !isZero(0, SCAN_BYTES, Label.BYTES) : !isZero(0, EDGE_BYTES, 0);
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isZero(long offsetBytes, int lengthBytes, int skippedBytes) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment part = arena.allocate(SCAN_BYTES, BLOCK_BYTES);
      for (int done = 0; done < lengthBytes; done += SCAN_BYTES) {
        guarded.read(offsetBytes + done, part);
        part.asSlice(0, done == 0 ? skippedBytes : 0).fill((byte) 0);
        if (part.mismatch(ZEROS) >= 0) {
          return false;
        }
      }
      return true;
    }
  }

  private void checkVersion(int version) throws RefusedDiskException {
    if (version != Label.VERSION) {
      throw new RefusedDiskException(
          "disk %s has format version %s and this release knows only version %d; nothing was changed"
              .formatted(name(), Integer.toUnsignedString(version), Label.VERSION));
    }
  }

  private Optional<Label> readLabel(long offsetBytes) {
    try {
      guarded.read(offsetBytes, block);
      return Label.decode(block);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private long[] edges() {
    return new long[] {0, sizeBytes() - EDGE_BYTES};
  }

  private UUID newId() {
    return new UUID(random.nextLong(), random.nextLong());
  }
}
