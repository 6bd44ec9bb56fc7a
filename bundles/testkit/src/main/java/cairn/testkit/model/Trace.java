package cairn.testkit.model;

import java.util.function.Supplier;

/** Takes the story of a run, a line at a time. */
@FunctionalInterface
public interface Trace {
  /** Builds no line. */
  Trace NONE = _ -> {};

  void line(Supplier<String> text);
}
