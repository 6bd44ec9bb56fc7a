package cairn.shell.render;

import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A component of a result record.
 *
 * @param key its name in JSON
 */
record Field(String key, Method accessor) {
  private static final Pattern WORD_START = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])");

  static List<Field> of(Class<?> recordType) {
    return Arrays.stream(recordType.getRecordComponents()).map(Field::of).toList();
  }

  private static Field of(RecordComponent component) {
    String key = WORD_START.matcher(component.getName()).replaceAll("_").toLowerCase(Locale.ROOT);
    if (component.getGenericType().getTypeName().contains(Duration.class.getName())
        && !key.endsWith("_seconds")) {
      key += "_seconds";
    }
    Method accessor = component.getAccessor();
    accessor.setAccessible(true);
    return new Field(key, accessor);
  }

  /** Its name for people, without the unit that each value shows. */
  String label() {
    String label = key.replaceFirst("_bytes(_per_second)?$", "");
    if (!accessor.getReturnType().isPrimitive()) {
      label = label.replaceFirst("_seconds$", "");
    }
    return label
        .replaceFirst("_per_second$", "/s")
        .replaceFirst("_percent$", "%")
        .replace('_', ' ');
  }

  String heading() {
    return label().toUpperCase(Locale.ROOT).replace("/S", "/s").replace(' ', '_');
  }

  boolean isBytes() {
    return key.equals("bytes") || key.endsWith("_bytes");
  }

  boolean isBytesPerSecond() {
    return key.endsWith("bytes_per_second");
  }

  @Nullable Object valueIn(Object record) {
    try {
      Object value = accessor.invoke(record);
      return value instanceof Optional<?> optional ? optional.orElse(null) : value;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot read " + accessor, e);
    }
  }
}
