package cairn.mirror.protocol;

import cairn.mirror.stream.BadStreamException;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.Strictness;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** Records as text, for messages and for what is stored with a volume. */
public final class Json {
  private static final Gson GSON =
      new GsonBuilder().disableHtmlEscaping().setStrictness(Strictness.STRICT).create();

  private Json() {}

  public static String text(Record value) {
    return GSON.toJson(value);
  }

  public static <T> T parse(String text, Class<T> type) {
    return Objects.requireNonNull(GSON.fromJson(text, type));
  }

  public static ByteBuffer encode(Record value) {
    return ByteBuffer.wrap(text(value).getBytes(StandardCharsets.UTF_8));
  }

  /** Reads what a peer sent. */
  public static <T> T decode(ByteBuffer bytes, Class<T> type) throws BadStreamException {
    try {
      return parse(StandardCharsets.UTF_8.decode(bytes.duplicate()).toString(), type);
    } catch (RuntimeException _) {
      // The cause would quote the message, which may hold a secret.
      throw new BadStreamException("a message is not a valid " + type.getSimpleName());
    }
  }
}
