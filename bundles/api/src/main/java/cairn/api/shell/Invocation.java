package cairn.api.shell;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One run of a command: its arguments, and a way to report before it ends.
 *
 * <p>Cancelling never interrupts the action's thread, because an interrupt closes any file channel
 * that the thread is using. A long action waits in {@link #pause} and ends when that returns false.
 */
@ProviderType
public interface Invocation {
  /** The value of a required parameter. */
  <T> T get(Parameter<T> parameter);

  /** The value of an optional parameter. */
  <T> Optional<T> find(Parameter<T> parameter);

  /** Every value of a parameter that repeats, in the order typed. */
  <T> List<T> all(Parameter<T> parameter);

  /** Whether a flag or optional parameter was given. */
  boolean has(Parameter<?> parameter);

  /** Asks for a line that is not echoed; empty if nobody is at a terminal, or nothing is typed. */
  Optional<String> askSecret(String question);

  /** Shows one row now: a line of a growing table, or a line of JSON. */
  void row(Record row);

  /** Says how long work is going. It is for people, and is no part of the result. */
  void progress(String line);

  /** Waits, and returns false at once if the administrator cancels or goes away. */
  boolean pause(Duration time);
}
