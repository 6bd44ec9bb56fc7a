package cairn.disk;

import cairn.api.disk.BlockDevice;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Stands for an entry of the home that could not be opened, so that it is still listed. */
record AbsentDevice(String name, String problem) implements BlockDevice {
  @Override
  public long sizeBytes() {
    return 0;
  }

  @Override
  public void probe() throws IOException {
    throw new IOException(problem);
  }

  @Override
  public void read(long offsetBytes, MemorySegment into) throws IOException {
    probe();
  }

  @Override
  public void write(long offsetBytes, MemorySegment data) throws IOException {
    probe();
  }

  @Override
  public void zero(long offsetBytes, long lengthBytes) throws IOException {
    probe();
  }

  @Override
  public void flush() throws IOException {
    probe();
  }

  @Override
  public boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    throw new IOException(problem);
  }

  @Override
  public boolean hasRoomFor(long firstBytes, int devices) throws IOException {
    throw new IOException(problem);
  }

  @Override
  public void close() {
    // Nothing was opened.
  }
}
