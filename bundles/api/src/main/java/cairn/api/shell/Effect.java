package cairn.api.shell;

import org.osgi.annotation.versioning.ConsumerType;

/** What a command does to the filer. */
public sealed interface Effect {
  /** It only shows something. */
  record Reads() implements Effect {}

  /** It may change something, and is logged. */
  record Changes() implements Effect {}

  /** It destroys data, so the front end asks on a terminal, and needs {@code -f} elsewhere. */
  record Destroys(Warning warning) implements Effect {}

  /** Says what would be lost. */
  @ConsumerType
  @FunctionalInterface
  interface Warning {
    /**
     * Returns a clause such as {@code "this destroys volume vol1 and all its files"}. It may throw
     * as the action would, so that nobody is asked about something that cannot be done.
     */
    String describe(Invocation call) throws Exception;
  }
}
