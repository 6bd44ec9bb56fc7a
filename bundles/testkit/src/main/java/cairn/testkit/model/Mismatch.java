package cairn.testkit.model;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The filer did something that the model does not allow. */
public final class Mismatch extends AssertionError {
  private static final long serialVersionUID = 1;

  public Mismatch(String message) {
    super(message);
  }

  public Mismatch(String message, Throwable cause) {
    super(message, cause);
  }

  @Override
  public String toString() {
    return String.valueOf(getMessage());
  }

  /** Throws unless the condition holds. */
  public static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new Mismatch(complaint);
    }
  }

  /** Throws unless the two are equal. */
  public static void same(String what, @Nullable Object expected, @Nullable Object actual) {
    if (!Objects.equals(expected, actual)) {
      throw new Mismatch(what + " is " + actual + ", and should be " + expected);
    }
  }
}
