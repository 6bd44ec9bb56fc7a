package cairn.testkit.simulator;

import cairn.api.node.Scheduler;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** What runs the background tasks of one boot. What a task throws reaches a later caller. */
interface Engine {
  Scheduler scheduler();

  /** Lets about so many tasks run, while the power is on. */
  void step(int tasks);

  /** Lets tasks run until the condition holds, and throws if it never will. */
  void runUntil(BooleanSupplier condition);

  /** Moves the time of day on. */
  void skip(Duration time);

  /** Returns when no task is running, and none will. The power is off. */
  void stop();
}
