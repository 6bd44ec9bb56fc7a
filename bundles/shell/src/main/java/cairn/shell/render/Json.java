package cairn.shell.render;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.time.Duration;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Results for programs. */
public final class Json {
  private static final Gson COMPACT =
      new GsonBuilder().serializeNulls().disableHtmlEscaping().create();
  private static final Gson INDENTED = COMPACT.newBuilder().setPrettyPrinting().create();

  private Json() {}

  /** A whole result. */
  public static String page(Object result) {
    return INDENTED.toJson(tree(result instanceof String ? Map.of("message", result) : result))
        + "\n";
  }

  /** One row of a stream. */
  public static String line(Record row) {
    return COMPACT.toJson(tree(row)) + "\n";
  }

  private static JsonElement tree(@Nullable Object value) {
    return switch (value) {
      case null -> JsonNull.INSTANCE;
      case Optional<?> optional -> tree(optional.orElse(null));
      case Boolean truth -> new JsonPrimitive(truth);
      case Number number when !Double.isFinite(number.doubleValue()) -> JsonNull.INSTANCE;
      case Number number -> new JsonPrimitive(number);
      case Duration duration -> new JsonPrimitive(duration.toSeconds());
      case Enum<?> constant -> new JsonPrimitive(constant.name().toLowerCase(Locale.ROOT));
      case Collection<?> elements -> {
        var array = new JsonArray();
        elements.forEach(element -> array.add(tree(element)));
        yield array;
      }
      case Map<?, ?> map -> {
        var object = new JsonObject();
        map.forEach((key, element) -> object.add(key.toString(), tree(element)));
        yield object;
      }
      case Record record -> {
        var object = new JsonObject();
        for (Field field : Field.of(record.getClass())) {
          object.add(field.key(), tree(field.valueIn(record)));
        }
        yield object;
      }
      default -> new JsonPrimitive(value.toString());
    };
  }
}
