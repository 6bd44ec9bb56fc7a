package cairn.wipauto;

import cairn.api.fs.Handle;
import cairn.api.layout.WrittenFile;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedMap;
import java.util.SequencedSet;

/** Tells from its writes and reads whether a file is worth adopting. Any thread may call it. */
final class Learner {
  /** The most files that are adopted, and the most that are watched. The idlest make room. */
  static final int MAX_FILES = 4096;

  private static final long MIN_FILE_BYTES = 8 << 20;

  /** Writes in longer runs than this leave a file fit to read, wherever they go. */
  private static final int MAX_RANDOM_RUN_BLOCKS = 64;

  private static final long MIN_RANDOM_RUNS = 32;

  /** This much read in sequence is enough for a file of any size; half of a smaller one is. */
  private static final long ENOUGH_READ_BYTES = 64 << 20;

  /** A file is adopted if at least one in so many of its bytes are read in sequence. */
  private static final int ADOPTING_SHARE = 4;

  /** It is let go only well below that, so that a file near the line does not go to and fro. */
  private static final int KEEPING_SHARE = 32;

  private final SequencedSet<Handle> adopted = new LinkedHashSet<>();
  private final SequencedMap<Handle, Long> randomRuns = new LinkedHashMap<>();
  private final Runnable onChange;

  /**
   * @param onChange hears that a file has been adopted or let go, and must not wait
   */
  Learner(Collection<Handle> known, Runnable onChange) {
    this.onChange = onChange;
    known.forEach(this::adopt);
  }

  /** Takes in one consistency point's writes, and says whether the file is now adopted. */
  synchronized boolean observe(WrittenFile file) {
    Handle handle = file.handle();
    boolean was = adopted.remove(handle);
    boolean is = was ? !isReadAtRandom(file) : isWrittenAtRandom(file) && isReadInSequence(file);
    if (is) {
      randomRuns.remove(handle);
      adopt(handle);
    }
    if (is != was) {
      onChange.run();
    }
    return is;
  }

  /** The one that was written longest ago first. */
  synchronized List<Handle> adopted() {
    return List.copyOf(adopted);
  }

  private void adopt(Handle file) {
    adopted.addLast(file);
    if (adopted.size() > MAX_FILES) {
      adopted.removeFirst();
    }
  }

  /** The first run of each consistency point does not count: a log that grows has that one too. */
  private boolean isWrittenAtRandom(WrittenFile file) {
    if (file.sizeBytes() < MIN_FILE_BYTES) {
      return false;
    }
    long runs = randomRuns.getOrDefault(file.handle(), 0L);
    if (file.writtenRuns() > 1
        && file.writtenBlocks() <= (long) file.writtenRuns() * MAX_RANDOM_RUN_BLOCKS) {
      runs += file.writtenRuns() - 1;
      randomRuns.putLast(file.handle(), runs);
      if (randomRuns.size() > MAX_FILES) {
        randomRuns.pollFirstEntry();
      }
    }
    return runs >= MIN_RANDOM_RUNS;
  }

  private static boolean isReadInSequence(WrittenFile file) {
    return file.sequentialReadBytes() >= Math.min(file.sizeBytes() / 2, ENOUGH_READ_BYTES)
        && file.sequentialReadBytes() >= readBytes(file) / ADOPTING_SHARE;
  }

  /** The counts start again at a boot, so it takes several times the file's size to be sure. */
  private static boolean isReadAtRandom(WrittenFile file) {
    return file.randomReadBytes() / ADOPTING_SHARE >= Math.max(file.sizeBytes(), MIN_FILE_BYTES)
        && file.sequentialReadBytes() < readBytes(file) / KEEPING_SHARE;
  }

  private static long readBytes(WrittenFile file) {
    return file.sequentialReadBytes() + file.randomReadBytes();
  }
}
