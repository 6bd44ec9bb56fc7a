package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_GATEWAY;
import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_PRECONDITION_FAILED;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.lock.OpenRequest;
import cairn.http.dav.DavLocks;
import cairn.http.dav.IfHeader;
import cairn.http.dav.Xml;
import cairn.http.resource.FileClient;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resolver;
import cairn.http.resource.Resource;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** One request, from a client that is a user or a guest. */
final class Call {
  private static final Credentials GUEST =
      new Credentials(Credentials.NOBODY, Credentials.NOBODY, List.of());
  private static final Pattern URL = Pattern.compile("(?:(?i:https?)://([^/?#]*))?(/[^?#]*)");

  final Methods methods;
  final HttpServletRequest request;
  final HttpServletResponse response;
  final Location location;
  final FileClient files;

  private final boolean guest;
  private final IfHeader conditions;

  Call(
      Methods methods,
      HttpServletRequest request,
      HttpServletResponse response,
      Location location) {
    this.methods = methods;
    this.request = request;
    this.response = response;
    this.location = location;
    Optional<Credentials> user = methods.doorman.identify(request);
    guest = user.isEmpty();
    files = new FileClient(methods.resolver.service(), Caller.of(user.orElse(GUEST)));
    conditions = IfHeader.parse(request.getHeader("If"));
  }

  boolean isAboveShares() {
    return location.names().isEmpty() || location.names().equals(List.of(FileName.of("vol")));
  }

  void requireLogin() {
    if (guest) {
      throw methods.doorman.challenge(request, response, location);
    }
  }

  /** Does the work of a request. What permissions deny a guest, a login may allow. */
  void serve(Method method) throws IOException {
    try {
      method.serve(this);
    } catch (Refusal refusal) {
      if (refusal.is(FileError.ACCESS_DENIED)) {
        requireLogin();
      }
      throw refusal;
    }
  }

  /** The work of one method. */
  interface Method {
    void serve(Call call) throws IOException;
  }

  /** What the request's URL leads to now. */
  Resource resource() {
    return resolve(location);
  }

  /** The same, for a request that changes it and whose preconditions hold. */
  Resource toChange() {
    return checked(resource().writable());
  }

  /** Refuses a request whose If, If-Match or other such header does not hold. */
  Resource checked(Resource resource) {
    if (!conditions.holds(url -> url.isEmpty() ? stateOf(resource) : stateOf(url))
        || !Preconditions.hold(request, resource)) {
      throw new Refusal(SC_PRECONDITION_FAILED, "a precondition does not hold");
    }
    return resource;
  }

  /** What a URL in a header leads to. */
  Resource resolve(String url) {
    Matcher parts = URL.matcher(url.strip());
    if (!parts.matches()) {
      throw new Refusal(SC_BAD_REQUEST, "a header has a malformed URL");
    }
    if (parts.group(1) != null && !host(parts.group(1)).equalsIgnoreCase(request.getServerName())) {
      throw new Refusal(SC_BAD_GATEWAY, "a header names another server");
    }
    // Jetty gives a header's bytes as characters of Latin-1.
    return resolve(Location.parse(new String(parts.group(2).getBytes(ISO_8859_1), UTF_8)));
  }

  DavLocks.Keys keys() {
    return new DavLocks.Keys(conditions.tokens(), files.user().uid());
  }

  OpenRequest.Holder holder() {
    return new OpenRequest.Holder("http", Doorman.client(request).getHostAddress(), files.user());
  }

  /** The Depth header, which must be one of some values. Without one it is infinity. */
  String depth(String... allowed) {
    String depth =
        Objects.requireNonNullElse(request.getHeader("Depth"), "infinity").toLowerCase(Locale.ROOT);
    if (!List.of(allowed).contains(depth)) {
      throw new Refusal(
          SC_BAD_REQUEST, "the Depth of this request is one of: " + String.join(", ", allowed));
    }
    return depth;
  }

  /** The XML in the request's body; empty if it has none. */
  Optional<Element> body(String top) throws IOException {
    byte[] bytes =
        request.getContentLengthLong() > Xml.MAX_BYTES
            ? null
            : request.getInputStream().readNBytes(Xml.MAX_BYTES + 1);
    if (bytes == null || bytes.length > Xml.MAX_BYTES) {
      throw new Refusal(SC_REQUEST_ENTITY_TOO_LARGE, "XML has at most " + Xml.MAX_BYTES + " bytes");
    }
    return bytes.length == 0 ? Optional.empty() : Optional.of(Xml.parse(bytes, top));
  }

  /** Works on a name, while no other HTTP request does. */
  <T> T inTurn(Resource resource, Supplier<T> work) {
    return methods.turns.take(resource.location(), work);
  }

  private Resource resolve(Location where) {
    Optional<Resolver.Entrance> entrance = methods.resolver.enter(where);
    if (entrance.isEmpty() || !entrance.get().share().guest()) {
      requireLogin();
    }
    return methods.resolver.follow(
        where, entrance.orElseThrow(() -> Refusal.of(FileError.NOT_FOUND)), files);
  }

  private Set<String> stateOf(String url) {
    try {
      return stateOf(resolve(url));
    } catch (Refusal _) {
      return Set.of();
    }
  }

  /** A client that adds a name to a locked directory may give its token for the new URL. */
  private Set<String> stateOf(Resource resource) {
    Set<String> state = new HashSet<>();
    Stream.concat(
            methods.locks.covering(resource).stream(),
            methods.locks.onDirectoryOf(resource).stream())
        .forEach(lock -> state.add(lock.token()));
    if (resource.exists()) {
      state.add(resource.etag());
    }
    return state;
  }

  /** Without a user or a port, which a proxy may have changed. */
  private static String host(String authority) {
    return authority.substring(authority.lastIndexOf('@') + 1).replaceFirst(":[0-9]*$", "");
  }
}
