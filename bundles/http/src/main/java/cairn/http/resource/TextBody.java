package cairn.http.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** A reply in UTF-8. Unlike a servlet's writer it fails once its client is gone, so work stops. */
public final class TextBody {
  private final OutputStream out;

  public TextBody(HttpServletResponse response, String type) throws IOException {
    response.setContentType(type + "; charset=utf-8");
    out = response.getOutputStream();
  }

  public TextBody append(String text) {
    try {
      out.write(text.getBytes(UTF_8));
      return this;
    } catch (IOException gone) {
      throw new UncheckedIOException(gone);
    }
  }
}
