package cairn.mirror.destination;

import java.io.InterruptedIOException;

/** How one attempt is going. Its own thread writes it, and any may read or cancel it. */
public final class Progress {
  private volatile long receivedBytes;
  private volatile long doneBytes;
  private volatile long expectedBytes;
  private volatile int snapshotsLeft;
  private volatile boolean cancelled;

  /** All that came over the link. */
  public long receivedBytes() {
    return receivedBytes;
  }

  /** Of the snapshot in flight, with what earlier attempts brought. */
  public long doneBytes() {
    return doneBytes;
  }

  /** Of the snapshot in flight; 0 if it is not known. */
  public long expectedBytes() {
    return expectedBytes;
  }

  /** How many come after the one in flight. */
  public int snapshotsLeft() {
    return snapshotsLeft;
  }

  public void cancel() {
    cancelled = true;
  }

  public boolean isCancelled() {
    return cancelled;
  }

  /** Counts what has arrived, and ends the attempt if it has been cancelled. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  public void add(long bytes) throws InterruptedIOException {
    receivedBytes += bytes;
    doneBytes += bytes;
    if (cancelled) {
      throw new InterruptedIOException("it was stopped");
    }
  }

  public void begin(long alreadyBytes) {
    doneBytes = alreadyBytes;
  }

  public void expect(long bytes) {
    expectedBytes = Math.max(0, bytes);
  }

  public void expectSnapshots(int count) {
    snapshotsLeft = count;
  }
}
