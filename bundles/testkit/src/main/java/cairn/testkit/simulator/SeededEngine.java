package cairn.testkit.simulator;

import cairn.testkit.device.SimulatedScheduler;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Runs one whole task at a time, on the caller's thread, in an order that the seed decides. */
record SeededEngine(SimulatedScheduler scheduler, BooleanSupplier powered) implements Engine {
  @Override
  public void step(int tasks) {
    int left = tasks;
    while (left > 0 && powered.getAsBoolean() && scheduler.step()) {
      left--;
    }
  }

  @Override
  public void runUntil(BooleanSupplier condition) {
    scheduler.runUntil(condition);
  }

  @Override
  public void skip(Duration time) {
    scheduler.advance(time);
  }

  @Override
  public void stop() {
    // Nothing runs unless it is asked to.
  }
}
