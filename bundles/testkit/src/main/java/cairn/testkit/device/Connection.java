package cairn.testkit.device;

import cairn.api.disk.BlockDevice;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** One boot's view of a simulated disk. It is as strict about alignment as direct I/O. */
final class Connection implements BlockDevice {
  private final SimulatedDisk disk;
  private final Power power;
  private final boolean readOnly;

  Connection(SimulatedDisk disk, Power power, boolean readOnly) {
    this.disk = disk;
    this.power = power;
    this.readOnly = readOnly;
  }

  @Override
  public String name() {
    return disk.name();
  }

  @Override
  public long sizeBytes() {
    return disk.sizeBytes();
  }

  @Override
  public void read(long offsetBytes, MemorySegment into) throws IOException {
    checkBuffer(offsetBytes, into);
    power.check();
    disk.read(offsetBytes, into);
  }

  @Override
  public void write(long offsetBytes, MemorySegment data) throws IOException {
    checkBuffer(offsetBytes, data);
    change();
    disk.nextAction().run();
    disk.write(offsetBytes, data);
  }

  @Override
  public void zero(long offsetBytes, long lengthBytes) throws IOException {
    checkRange(offsetBytes, lengthBytes);
    change();
    disk.zero(offsetBytes, lengthBytes);
  }

  @Override
  public void flush() throws IOException {
    change();
    disk.flush();
  }

  @Override
  public boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    checkRange(offsetBytes, lengthBytes);
    probe();
    return disk.provision(offsetBytes, lengthBytes);
  }

  @Override
  public boolean hasRoomFor(long firstBytes, int devices) throws IOException {
    probe();
    return disk.hasRoomFor(firstBytes, devices);
  }

  @Override
  public void probe() throws IOException {
    power.check();
    disk.checkPresent();
  }

  @Override
  public void close() {
    // A connection holds nothing.
  }

  private void change() throws IOException {
    if (readOnly) {
      throw new AssertionError(name() + " was changed in a read-only boot");
    }
    power.draw();
  }

  private void checkBuffer(long offsetBytes, MemorySegment buffer) {
    if (!buffer.isNative() || buffer.address() % BLOCK_BYTES != 0) {
      throw new AssertionError("a buffer for " + name() + " is on the heap or not aligned");
    }
    checkRange(offsetBytes, buffer.byteSize());
  }

  private void checkRange(long offsetBytes, long lengthBytes) {
    if ((offsetBytes | lengthBytes) % BLOCK_BYTES != 0
        || (offsetBytes | lengthBytes) < 0
        || offsetBytes + lengthBytes > sizeBytes()) {
      throw new AssertionError(lengthBytes + " bytes at " + offsetBytes + " do not fit " + name());
    }
  }
}
