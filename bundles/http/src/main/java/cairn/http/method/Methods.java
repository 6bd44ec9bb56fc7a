package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_INTERNAL_SERVER_ERROR;
import static jakarta.servlet.http.HttpServletResponse.SC_METHOD_NOT_ALLOWED;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUESTED_RANGE_NOT_SATISFIABLE;
import static jakarta.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;
import static jakarta.servlet.http.HttpServletResponse.SC_TEMPORARY_REDIRECT;
import static jakarta.servlet.http.HttpServletResponse.SC_UNAUTHORIZED;

import cairn.api.fs.FileError;
import cairn.api.fs.FileService;
import cairn.api.identity.Logins;
import cairn.api.lock.LockService;
import cairn.api.node.Node;
import cairn.api.node.Scheduler;
import cairn.api.storage.Volumes;
import cairn.api.watch.WatchService;
import cairn.http.dav.DavLocks;
import cairn.http.dav.Xml;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import cairn.http.resource.Replacements;
import cairn.http.resource.Resolver;
import cairn.http.resource.Turns;
import cairn.http.share.Shares;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves requests, for as long as the file system and the services beside it run. */
@Component(immediate = true, service = Methods.class)
public final class Methods {
  static final String ALLOWED =
      "OPTIONS, GET, HEAD, PUT, DELETE, MKCOL, COPY, MOVE, PROPFIND, PROPPATCH, LOCK, UNLOCK";

  private static final Logger LOG = LoggerFactory.getLogger(Methods.class);

  final Replacements replacements = new Replacements();
  final Turns turns = new Turns();
  final Resolver resolver;
  final Doorman doorman;
  final DavLocks locks;
  final Feeds feeds;

  private final Scheduler scheduler;
  private volatile boolean stopped;

  @Activate
  public Methods(
      @Reference Volumes volumes,
      @Reference Shares shares,
      @Reference FileService files,
      @Reference LockService lockService,
      @Reference WatchService watches,
      @Reference Logins logins,
      @Reference Node node,
      @Reference Scheduler scheduler) {
    this.scheduler = scheduler;
    resolver = new Resolver(volumes, shares, files);
    doorman = new Doorman(logins, node);
    locks = new DavLocks(lockService);
    feeds = new Feeds(lockService, watches);
    expireLocks();
  }

  /** Answers a request. The methods are null while the file system is away. */
  public static void serve(
      HttpServletRequest request, HttpServletResponse response, @Nullable Methods methods)
      throws IOException {
    secure(response);
    try {
      if (methods == null) {
        throw Refusal.of(FileError.TRY_AGAIN);
      }
      methods.dispatch(request, response);
    } catch (Refusal refusal) {
      refuse(response, refusal);
    } catch (IOException | UncheckedIOException gone) {
      LOG.debug("A request from {} was cut off: {}", request.getRemoteAddr(), gone.toString());
      abort(response);
    } catch (RuntimeException bug) {
      LOG.error("A request from {} failed", request.getRemoteAddr(), bug);
      refuse(response, new Refusal(SC_INTERNAL_SERVER_ERROR, "the filer has a fault; see its log"));
    }
  }

  @Deactivate
  void stop() {
    stopped = true;
    locks.stop();
    feeds.stop();
  }

  private void dispatch(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (request.getMethod().equals("OPTIONS")) {
      response.setHeader("DAV", "1, 2");
      response.setHeader("MS-Author-Via", "DAV");
      response.setHeader("Allow", ALLOWED);
      return;
    }
    Location location = Location.parse(request.getRequestURI());
    Call call = new Call(this, request, response, location);
    call.serve(call.isAboveShares() ? Overview::serve : method(request.getMethod()));
  }

  private static Call.Method method(String name) {
    return switch (name) {
      case "GET", "HEAD" -> Get::serve;
      case "PUT" -> Put::serve;
      case "DELETE" -> Delete::serve;
      case "MKCOL" -> MkCol::serve;
      case "COPY" -> call -> CopyMove.serve(call, false);
      case "MOVE" -> call -> CopyMove.serve(call, true);
      case "PROPFIND" -> PropFind::serve;
      case "PROPPATCH" -> PropPatch::serve;
      case "LOCK" -> Locking::lock;
      case "UNLOCK" -> Locking::unlock;
      default -> throw new Refusal(SC_METHOD_NOT_ALLOWED, "the filer does not know this method");
    };
  }

  /**
   * A stored page gets an origin of its own and runs no script, so it cannot act with the login of
   * whoever opens it. No other site can load a file as a script or a picture.
   */
  private static void secure(HttpServletResponse response) {
    response.setHeader(
        "Content-Security-Policy", "sandbox allow-downloads; frame-ancestors 'none'");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Cross-Origin-Resource-Policy", "same-origin");
    response.setHeader("Referrer-Policy", "same-origin");
    response.setHeader("Cache-Control", "private, no-cache");
  }

  private static void refuse(HttpServletResponse response, Refusal refusal) throws IOException {
    if (response.isCommitted()) {
      abort(response);
      return;
    }
    String elsewhere = response.getHeader("Location");
    String range = response.getHeader("Content-Range");
    response.reset();
    secure(response);
    response.setStatus(refusal.status());
    switch (refusal.status()) {
      case SC_UNAUTHORIZED ->
          response.setHeader("WWW-Authenticate", "Basic realm=\"Cairn\", charset=\"UTF-8\"");
      case SC_METHOD_NOT_ALLOWED -> response.setHeader("Allow", ALLOWED);
      case SC_SERVICE_UNAVAILABLE -> response.setHeader("Retry-After", "5");
      case SC_TEMPORARY_REDIRECT -> response.setHeader("Location", elsewhere);
      case SC_REQUESTED_RANGE_NOT_SATISFIABLE -> response.setHeader("Content-Range", range);
      default -> {}
    }
    if (refusal.condition().isEmpty()) {
      response.setContentType("text/plain; charset=utf-8");
      response.getWriter().append(refusal.getMessage()).append('\n');
    } else {
      response.setContentType("application/xml; charset=utf-8");
      response
          .getWriter()
          .append(Xml.PROLOG)
          .append("<D:error xmlns:D=\"DAV:\">")
          .append(refusal.condition())
          .append("</D:error>\n");
    }
  }

  /** Cuts the connection, so that the client sees that the reply is not whole. */
  private static void abort(ServletResponse response) throws IOException {
    if (response instanceof ServletResponseWrapper wrapper) {
      abort(wrapper.getResponse());
    } else {
      // Only Jetty's own response knows this status.
      ((HttpServletResponse) response).sendError(-1);
    }
  }

  private void expireLocks() {
    if (!stopped) {
      locks.expire();
      scheduler.schedule(Duration.ofSeconds(1), this::expireLocks);
    }
  }
}
