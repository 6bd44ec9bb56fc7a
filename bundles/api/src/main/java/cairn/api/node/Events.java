package cairn.api.node;

import org.osgi.annotation.versioning.ProviderType;

/** The persistent, bounded log of what an administrator must know. */
@ProviderType
public interface Events {
  /** How soon somebody should look. */
  enum Severity {
    INFO,
    WARNING,
    ERROR
  }

  /**
   * Records an event. Never throws.
   *
   * @param code a lasting, dotted name for its kind, such as {@code raid.disk.failed}
   * @param message one sentence that names the object and says what to do
   */
  void report(Severity severity, String code, String message);
}
