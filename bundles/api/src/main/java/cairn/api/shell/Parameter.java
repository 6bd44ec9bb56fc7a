package cairn.api.shell;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;

/**
 * A flag or positional argument, and the key to its value in an {@link Invocation}. It starts as a
 * required positional; each of the other methods returns a changed copy.
 *
 * @param label its name in usage, such as {@code SIZE}
 * @param help what it means
 * @param type how it is read
 * @param javaType the class of one value
 * @param flag such as {@code -t}, or empty for a positional
 * @param required whether it must be given
 * @param repeats whether it takes several values, as in {@code -d DISK...}
 * @param candidates values that completion offers
 */
public record Parameter<T>(
    String label,
    String help,
    ValueType type,
    Class<T> javaType,
    String flag,
    boolean required,
    boolean repeats,
    Supplier<? extends Collection<String>> candidates) {

  /** A flag without a value, such as {@code -w}. */
  public static Parameter<Boolean> toggle(String flag, String help) {
    return of("", help, ValueType.SWITCH, Boolean.class).after(flag).optional();
  }

  public static Parameter<String> text(String label, String help) {
    return of(label, help, ValueType.TEXT, String.class);
  }

  public static Parameter<String> secret(String label, String help) {
    return of(label, help, ValueType.SECRET, String.class);
  }

  public static Parameter<String> choice(String label, String help, String... choices) {
    List<String> allowed = List.of(choices);
    return of(label, help, ValueType.CHOICE, String.class).completing(() -> allowed);
  }

  public static Parameter<Long> number(String label, String help) {
    return of(label, help, ValueType.NUMBER, Long.class);
  }

  public static Parameter<Long> size(String label, String help) {
    return of(label, help, ValueType.SIZE, Long.class);
  }

  public static Parameter<Duration> duration(String label, String help) {
    return of(label, help, ValueType.DURATION, Duration.class);
  }

  public static Parameter<Path> hostPath(String label, String help) {
    return of(label, help, ValueType.HOST_PATH, Path.class);
  }

  private static <T> Parameter<T> of(String label, String help, ValueType type, Class<T> javaType) {
    return new Parameter<>(label, help, type, javaType, "", true, false, List::of);
  }

  /** The value follows this flag. */
  public Parameter<T> after(String name) {
    return new Parameter<>(label, help, type, javaType, name, required, repeats, candidates);
  }

  public Parameter<T> optional() {
    return new Parameter<>(label, help, type, javaType, flag, false, repeats, candidates);
  }

  public Parameter<T> repeated() {
    return new Parameter<>(label, help, type, javaType, flag, required, true, candidates);
  }

  public Parameter<T> completing(Supplier<? extends Collection<String>> values) {
    return new Parameter<>(label, help, type, javaType, flag, required, repeats, values);
  }
}
