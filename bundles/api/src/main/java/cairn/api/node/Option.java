package cairn.api.node;

import org.osgi.annotation.versioning.ConsumerType;

/** Registered by a bundle to list one of its settings under {@code options}. */
@ConsumerType
public interface Option {
  /** A dotted name, such as {@code fs.cache_size}. */
  String name();

  /** What it does, and when a change takes effect. */
  String description();

  /** The value in force when none is set. */
  String defaultValue();

  /**
   * Checks a value before it is stored.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  void check(String value);
}
