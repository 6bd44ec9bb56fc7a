package cairn.testkit.device;

import static cairn.api.disk.BlockDevice.BLOCK_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import cairn.api.disk.DiskTimeoutException;
import cairn.api.disk.HostFullException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.SplittableRandom;

/** A disk or log device that outlasts power cuts, and the faults that a test can give it. */
public final class SimulatedDisk {
  /** The durable contents of a disk at one moment. */
  public static final class Image {
    private final Medium medium;

    private Image(Medium medium) {
      this.medium = medium;
    }
  }

  private final String name;
  private final SplittableRandom random;
  private final HostSpace host;
  private final BitSet allocated = new BitSet();
  private final BitSet written = new BitSet();
  private final BitSet unreadable = new BitSet();
  private Medium medium;
  private boolean dead;
  private boolean hung;
  private int writesToLose;
  private int writesToMisdirect;
  private int flushesToFail;
  private long readBytes;
  private long writtenBytes;
  private long flushes;
  private int writesBeforeAction = -1;
  private Runnable action = () -> {};

  SimulatedDisk(String name, long sizeBytes, long seed, HostSpace host) {
    this.name = name;
    this.random = new SplittableRandom(seed);
    this.host = host;
    this.medium = new Medium(Math.toIntExact(sizeBytes / BLOCK_BYTES));
  }

  public String name() {
    return name;
  }

  public synchronized long sizeBytes() {
    return (long) medium.blockCount() * BLOCK_BYTES;
  }

  /** Fails every call from now on, and is absent at later boots, until revived. */
  public synchronized void die() {
    dead = true;
    medium.loseCache(random);
  }

  /** Times out from now on, until revived, on every call that the host cannot answer itself. */
  public synchronized void hang() {
    hung = true;
  }

  /** Works again, with the contents that it had, and with no write or flush fault waiting. */
  public synchronized void revive() {
    dead = false;
    hung = false;
    writesToLose = 0;
    writesToMisdirect = 0;
    flushesToFail = 0;
  }

  public synchronized boolean isDead() {
    return dead;
  }

  /** Acknowledges this many of the next writes without doing them. */
  public synchronized void loseNextWrites(int count) {
    writesToLose = count;
  }

  /** Puts the next write somewhere else, over blocks that have been written before. */
  public synchronized void misdirectNextWrite() {
    writesToMisdirect++;
  }

  /** Fails the next flush, and treats the writes that it covered as a power cut would. */
  public synchronized void failNextFlush() {
    flushesToFail++;
  }

  /** Lets this many writes pass, and runs the action on the thread of the next, before it lands. */
  public synchronized void beforeWrite(int writes, Runnable action) {
    this.writesBeforeAction = writes;
    this.action = action;
  }

  /** Silently changes some bytes of the block at this offset. */
  public synchronized void rot(long offsetBytes) {
    int block = block(offsetBytes);
    byte[] contents = medium.get(block).clone();
    int length = random.nextBoolean() ? 1 : 1 + random.nextInt(BLOCK_BYTES);
    int start = random.nextInt(BLOCK_BYTES - length + 1);
    for (int at = start; at < start + length; at++) {
      contents[at] ^= (byte) (1 + random.nextInt(255));
    }
    medium.putDurably(block, contents);
  }

  /** Rots one of the blocks that have ever been written, and returns its offset. */
  public synchronized long rotSomewhere() {
    long offsetBytes = (long) someWrittenBlock() * BLOCK_BYTES;
    rot(offsetBytes);
    return offsetBytes;
  }

  /** Fails reads of the block at this offset until it is written again. */
  public synchronized void makeUnreadable(long offsetBytes) {
    unreadable.set(block(offsetBytes));
  }

  /** Takes a copy that {@link #restore} can bring back, as a stale disk. */
  public synchronized Image image() {
    return new Image(medium.durableCopy());
  }

  public synchronized void restore(Image image) {
    medium = image.medium.durableCopy();
  }

  /** Becomes a working, blank disk. */
  public synchronized void erase() {
    revive();
    medium = new Medium(medium.blockCount());
    written.clear();
    unreadable.clear();
  }

  public synchronized long readBytes() {
    return readBytes;
  }

  public synchronized long writtenBytes() {
    return writtenBytes;
  }

  public synchronized long flushes() {
    return flushes;
  }

  /** What to run, outside the disk's monitor, before the write that is about to be made. */
  synchronized Runnable nextAction() {
    return writesBeforeAction >= 0 && writesBeforeAction-- == 0 ? action : () -> {};
  }

  synchronized void losePower() {
    medium.loseCache(random);
  }

  synchronized void checkPresent() throws IOException {
    if (dead) {
      throw new IOException(name + " is dead");
    }
  }

  private void checkAnswers() throws IOException {
    checkPresent();
    if (hung) {
      throw new DiskTimeoutException(name + " does not answer");
    }
  }

  synchronized void read(long offsetBytes, MemorySegment into) throws IOException {
    checkAnswers();
    int first = block(offsetBytes);
    int count = block(into.byteSize());
    int bad = unreadable.nextSetBit(first);
    if (bad >= 0 && bad < first + count) {
      throw new IOException(name + " cannot read block " + bad);
    }
    for (int i = 0; i < count; i++) {
      MemorySegment.copy(
          medium.get(first + i), 0, into, JAVA_BYTE, (long) i * BLOCK_BYTES, BLOCK_BYTES);
    }
    readBytes += into.byteSize();
  }

  synchronized void write(long offsetBytes, MemorySegment data) throws IOException {
    if (!provision(offsetBytes, data.byteSize())) {
      throw new HostFullException("the host has no room for " + name);
    }
    writtenBytes += data.byteSize();
    int first = block(offsetBytes);
    int count = block(data.byteSize());
    if (writesToLose > 0) {
      writesToLose--;
      return;
    }
    if (writesToMisdirect > 0) {
      writesToMisdirect--;
      first = Math.min(someWrittenBlock(), medium.blockCount() - count);
    }
    for (int i = 0; i < count; i++) {
      medium.put(first + i, data.asSlice((long) i * BLOCK_BYTES, BLOCK_BYTES).toArray(JAVA_BYTE));
    }
    written.set(first, first + count);
    unreadable.clear(first, first + count);
  }

  @SuppressWarnings("ReferenceEquality")
  synchronized void zero(long offsetBytes, long lengthBytes) throws IOException {
    checkAnswers();
    int end = block(offsetBytes + lengthBytes);
    for (int block = block(offsetBytes); block < end; block++) {
      if (medium.get(block) != Medium.ZEROS) {
        medium.put(block, Medium.ZEROS);
      }
    }
    unreadable.clear(block(offsetBytes), end);
  }

  synchronized void flush() throws IOException {
    checkAnswers();
    if (flushesToFail > 0) {
      flushesToFail--;
      medium.loseCache(random);
      throw new IOException(name + " failed to flush");
    }
    flushes++;
    medium.flush();
  }

  synchronized boolean provision(long offsetBytes, long lengthBytes) throws IOException {
    checkAnswers();
    int first = block(offsetBytes);
    int end = block(offsetBytes + lengthBytes);
    if (allocated.nextClearBit(first) >= end) {
      return true;
    }
    if (!host.take(end - first - allocated.get(first, end).cardinality())) {
      return false;
    }
    allocated.set(first, end);
    return true;
  }

  synchronized boolean hasRoomFor(long firstBytes, int devices) {
    long missingBlocks =
        (long) block(firstBytes) - allocated.get(0, block(firstBytes)).cardinality();
    return host.has(missingBlocks * devices);
  }

  private int someWrittenBlock() {
    if (written.isEmpty()) {
      return random.nextInt(medium.blockCount());
    }
    return written.stream().skip(random.nextInt(written.cardinality())).findFirst().orElseThrow();
  }

  private static int block(long bytes) {
    return Math.toIntExact(bytes / BLOCK_BYTES);
  }
}
