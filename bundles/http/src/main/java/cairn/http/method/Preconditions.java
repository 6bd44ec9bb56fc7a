package cairn.http.method;

import cairn.http.resource.Resource;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collections;
import org.eclipse.jetty.http.HttpDateTime;
import org.jspecify.annotations.Nullable;

/** The conditional headers of RFC 9110 section 13. */
final class Preconditions {
  private Preconditions() {}

  /** Whether the request may go on. A read that need not is found by {@link #isFresh}. */
  static boolean hold(HttpServletRequest request, Resource resource) {
    if (request.getHeader("If-Match") != null) {
      if (!matches(request, "If-Match", resource, false)) {
        return false;
      }
    } else if (resource.exists()
        && date(request, "If-Unmodified-Since") instanceof Instant limit
        && modified(resource).isAfter(limit)) {
      return false;
    }
    return request.getMethod().matches("GET|HEAD")
        || !matches(request, "If-None-Match", resource, true);
  }

  /** Whether the client's copy is the present one. */
  static boolean isFresh(HttpServletRequest request, Resource resource) {
    if (request.getHeader("If-None-Match") != null) {
      return matches(request, "If-None-Match", resource, true);
    }
    return date(request, "If-Modified-Since") instanceof Instant known
        && !modified(resource).isAfter(known);
  }

  /** Whether the parts that the client has are of the present contents. */
  static boolean allowsRange(HttpServletRequest request, Resource resource) {
    String validator = request.getHeader("If-Range");
    return validator == null
        || validator.equals(resource.etag())
        || modified(resource).equals(date(request, "If-Range"));
  }

  private static boolean matches(
      HttpServletRequest request, String header, Resource resource, boolean weakly) {
    return resource.exists()
        && Collections.list(request.getHeaders(header)).stream()
            .flatMap(line -> Arrays.stream(line.split(",")))
            .map(String::strip)
            .anyMatch(
                tag ->
                    tag.equals("*")
                        || tag.equals(resource.etag())
                        || (weakly && tag.equals("W/" + resource.etag())));
  }

  private static Instant modified(Resource resource) {
    return resource.existing().modified().truncatedTo(ChronoUnit.SECONDS);
  }

  /** A header that is no date counts as none. */
  private static @Nullable Instant date(HttpServletRequest request, String header) {
    String text = request.getHeader(header);
    long millis = text == null ? -1 : HttpDateTime.parseToEpoch(text);
    return millis == -1 ? null : Instant.ofEpochMilli(millis);
  }
}
