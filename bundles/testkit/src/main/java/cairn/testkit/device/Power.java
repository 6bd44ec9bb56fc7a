package cairn.testkit.device;

import java.io.IOException;

/** The supply of one boot. Once off it stays off. */
final class Power {
  private long operations;
  private long cutAtOperations = Long.MAX_VALUE;

  synchronized boolean isOn() {
    return operations < cutAtOperations;
  }

  synchronized long operations() {
    return operations;
  }

  synchronized void cutAfter(long more) {
    if (isOn()) {
      cutAtOperations = operations + Math.min(more, Long.MAX_VALUE - operations);
    }
  }

  synchronized void check() throws IOException {
    if (!isOn()) {
      throw new IOException("the power is off");
    }
  }

  /** Admits one operation that changes a device. */
  synchronized void draw() throws IOException {
    check();
    operations++;
  }
}
