package cairn.mirror.protocol;

import java.io.IOException;

/** Whatever answers a destination: a source over a {@link Link}, or a file. */
@FunctionalInterface
public interface Upstream {
  Answer ask(Request request) throws IOException;

  /** Makes a request whose answer is one message. */
  default <T> T call(Request request, Class<T> type) throws IOException {
    try (Answer answer = ask(request)) {
      T message = answer.message(type);
      answer.skipRest();
      return message;
    }
  }
}
