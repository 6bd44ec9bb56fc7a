package cairn.fs.operation;

import java.time.Instant;

/** What operations ask of their aggregate. */
public interface Surroundings {
  Instant now();

  /** A number above every earlier one, across restarts: a generation or a change counter. */
  long nextStamp();

  /** Differs from mount to mount. */
  long writeVerifier();

  long availableBlocks();

  /** Whether a request is among the last that took effect before this mount. */
  boolean wasDone(long requestId);
}
