package cairn.http;

import cairn.api.node.Node;
import cairn.api.node.Ready;
import cairn.http.method.Methods;
import cairn.http.resource.Location;
import cairn.http.share.Shares;
import java.net.InetAddress;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.condition.Condition;

/** Says that HTTP answers, once Jetty has taken the servlet on. */
@Component(immediate = true)
public final class HttpReady implements Ready {
  static final String SERVING = "cairn.http.serving";

  private final Node node;
  private final Shares shares;

  @Activate
  public HttpReady(
      @Reference Node node,
      @Reference Shares shares,
      @Reference HttpServer server,
      @Reference Methods methods,
      @Reference(target = "(osgi.condition.id=" + SERVING + ")") Condition serving) {
    this.node = node;
    this.shares = shares;
    if (!server.isListening()) {
      node.refuseBoot(
          "HTTP cannot listen on TCP ports %d and %d; free them, or choose another --port-offset"
              .formatted(node.port(HttpServer.HTTP_PORT), node.port(HttpServer.HTTPS_PORT)));
    }
  }

  @Override
  public String module() {
    return "http";
  }

  @Override
  public String howToConnect() {
    InetAddress address = node.listenAddress();
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    String site =
        (address.isLoopbackAddress() ? "http" : "https")
            + "://"
            + (host.contains(":") ? "[" + host + "]" : host)
            + ":"
            + node.port(address.isLoopbackAddress() ? HttpServer.HTTP_PORT : HttpServer.HTTPS_PORT);
    return shares.all().stream()
        .findFirst()
        .map(
            listed ->
                "HTTP and WebDAV: " + site + Location.of(listed.path()).href(true) + " as admin")
        .orElse("HTTP: nothing is shared; see 'help httpd'");
  }
}
