package cairn.fs.layer;

import cairn.fs.cache.Buffers;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.StampedLock;

/** The current layers of an aggregate. Only its consistency points move them on. */
public final class LayerStack {
  private final Buffers buffers;
  private final StampedLock gate = new StampedLock();
  private volatile Layers current;

  public LayerStack(Committed committed, Buffers buffers) {
    this.buffers = buffers;
    var open = new Generation(committed.root().consistencyPoint() + 1, buffers);
    current = new Layers(open, null, committed);
  }

  /** The layers, for a look at totals and labels. No block may be read through them. */
  public Layers peek() {
    return current;
  }

  /** The layers, with their blocks kept live until they are closed. */
  public Layers hold() {
    while (true) {
      Layers layers = current;
      if (layers.committed().tryHold()) {
        return layers;
      }
    }
  }

  /** Shared by all who change the open generation. Nobody waits for a disk while holding it. */
  public Lock gate() {
    return gate.asReadLock();
  }

  /** Opens a new generation, and returns the one that was open. */
  public Generation freeze() {
    long stamp = gate.writeLock();
    try {
      Generation frozen = current.open();
      current =
          new Layers(new Generation(frozen.number() + 1, buffers), frozen, current.committed());
      return frozen;
    } finally {
      gate.unlockWrite(stamp);
    }
  }

  /**
   * Puts a consistency point in the place of the frozen generation and the one before.
   *
   * @return completes when those have no reader left
   */
  public CompletableFuture<Void> publish(Committed committed) {
    Layers old = current;
    current = new Layers(old.open(), null, committed);
    return old.committed().retire();
  }
}
