package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_TEMPORARY_REDIRECT;
import static jakarta.servlet.http.HttpServletResponse.SC_UNAUTHORIZED;
import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.Credentials;
import cairn.api.identity.Logins;
import cairn.api.identity.User;
import cairn.api.node.Node;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.InetAddress;
import java.util.Base64;
import java.util.Optional;

/** Finds out who a client is, by Basic authentication (RFC 7617). */
record Doorman(Logins logins, Node node) {
  private static final int HTTPS_PORT = 443;
  private static final String SCHEME = "Basic ";

  /** Empty if it has not said. A password is accepted only over HTTPS or on loopback. */
  Optional<Credentials> identify(HttpServletRequest request) {
    String header = request.getHeader("Authorization");
    if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return Optional.empty();
    }
    if (!isPrivate(request)) {
      throw new Refusal(
          SC_FORBIDDEN, "a password is accepted only over HTTPS, on port " + node.port(HTTPS_PORT));
    }
    String[] parts;
    try {
      parts =
          new String(Base64.getDecoder().decode(header.substring(SCHEME.length()).strip()), UTF_8)
              .split(":", 2);
    } catch (IllegalArgumentException _) {
      parts = new String[0];
    }
    if (parts.length != 2) {
      throw new Refusal(SC_BAD_REQUEST, "the Authorization header is malformed");
    }
    // Windows puts a domain before the name.
    String name = parts[0].substring(parts[0].indexOf('\\') + 1);
    User user =
        logins
            .checkPassword(client(request), name, parts[1])
            .join()
            .orElseThrow(() -> new Refusal(SC_UNAUTHORIZED, "the name or the password is wrong"));
    return Optional.of(user.credentials());
  }

  /** Asks for a login, where the answer cannot be overheard. */
  Refusal challenge(HttpServletRequest request, HttpServletResponse response, Location location) {
    if (isPrivate(request)) {
      return new Refusal(SC_UNAUTHORIZED, "log in as a user of the filer");
    }
    String path =
        location.href(request.getRequestURI().endsWith("/"))
            + ("events".equals(request.getQueryString()) ? "?events" : "");
    response.setHeader(
        "Location", "https://" + request.getServerName() + ":" + node.port(HTTPS_PORT) + path);
    return new Refusal(SC_TEMPORARY_REDIRECT, "a login needs HTTPS");
  }

  static InetAddress client(HttpServletRequest request) {
    return InetAddress.ofLiteral(request.getRemoteAddr());
  }

  /** By the connection alone: a request's own line can claim any scheme. */
  private boolean isPrivate(HttpServletRequest request) {
    return request.getLocalPort() == node.port(HTTPS_PORT) || client(request).isLoopbackAddress();
  }
}
