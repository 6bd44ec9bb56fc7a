package cairn.fs.check;

import cairn.fs.format.DamagedException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Words and counts the findings. An object's name is worked out only if it is needed. */
final class Findings {
  /** Clients choose file names, and must not be able to forge a line or steer a terminal. */
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private final Consumer<String> lines;
  private long count;

  Findings(Consumer<String> lines) {
    this.lines = lines;
  }

  /** For a second look at what has been reported already. */
  static Findings ignored() {
    return new Findings(_ -> {});
  }

  long count() {
    return count;
  }

  void report(Supplier<String> object, String fault) {
    count++;
    lines.accept(UNPRINTABLE.matcher(object.get() + ": " + fault).replaceAll("?"));
  }

  /** Reports a stored number that is not what was counted. */
  void compare(Supplier<String> object, String what, long stored, long counted) {
    if (stored != counted) {
      report(object, what + " is " + stored + ", but should be " + counted);
    }
  }

  /** Runs a check of something that may be unreadable, or so malformed that parsing it fails. */
  void attempt(Supplier<String> object, Runnable check) {
    try {
      check.run();
    } catch (DamagedException damage) {
      report(object, "cannot be read: " + damage.getMessage());
    } catch (RuntimeException e) {
      report(object, "is malformed: " + e.getMessage());
    }
  }
}
