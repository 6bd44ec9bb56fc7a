package cairn.fs.check;

import cairn.fs.format.DamagedException;
import java.util.BitSet;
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

  /** Findings that count here too, and begin with a name. */
  Findings within(String name) {
    return new Findings(line -> report(() -> name, line));
  }

  long count() {
    return count;
  }

  void report(Supplier<String> object, String fault) {
    count++;
    lines.accept(UNPRINTABLE.matcher(object.get() + ": " + fault).replaceAll("?"));
  }

  /** Reports each run of set bits as a range of addresses, counted from the first. */
  void reportRuns(Supplier<String> object, String unit, long first, BitSet bits, String fault) {
    for (int from = bits.nextSetBit(0); from >= 0; ) {
      int end = bits.nextClearBit(from);
      String range = (first + from) + (end - from > 1 ? " to " + (first + end - 1) : "");
      report(object, unit + " " + range + " " + fault);
      from = bits.nextSetBit(end);
    }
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
