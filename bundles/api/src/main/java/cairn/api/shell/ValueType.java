package cairn.api.shell;

/** How the text of an argument is read. */
public enum ValueType {
  /** A flag without a value. */
  SWITCH,
  /** A string, exactly as typed. */
  TEXT,
  /** A string that is never logged or kept in history. */
  SECRET,
  /** One of the parameter's candidates. */
  CHOICE,
  /** A decimal number that is not negative. */
  NUMBER,
  /** Bytes, in binary units: {@code 4096}, {@code 10g}, {@code 10GiB}, {@code 1.5t}. */
  SIZE,
  /** A time: {@code 30s}, {@code 15m}, {@code 12h}, {@code 7d}, {@code 2w}. */
  DURATION,
  /** A path on the filer's host. A relative one starts from the administrator's directory. */
  HOST_PATH
}
