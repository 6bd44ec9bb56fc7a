package cairn.http.resource;

import cairn.api.fs.Handle;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;

/**
 * Tells a download whether an upload has replaced its file since it began, so that it never hands
 * out part of each. Files share a few counters, so it may say so of a file that changed otherwise.
 */
public final class Replacements {
  private static final int COUNTERS = 4096;

  private final AtomicLongArray begun = new AtomicLongArray(COUNTERS);
  private final AtomicLongArray ended = new AtomicLongArray(COUNTERS);

  public void replace(Handle file, Runnable work) {
    begun.incrementAndGet(slot(file));
    try {
      work.run();
    } finally {
      ended.incrementAndGet(slot(file));
    }
  }

  /** To be asked before the file's attributes are read. */
  public BooleanSupplier since(Handle file) {
    long known = ended.get(slot(file));
    return () -> begun.get(slot(file)) != known;
  }

  private static int slot(Handle file) {
    return Math.floorMod(file.hashCode(), COUNTERS);
  }
}
