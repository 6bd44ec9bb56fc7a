package cairn.http;

import cairn.api.node.Node;
import cairn.http.tls.Certificates;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.felix.http.jetty.ConnectorFactory;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Has Jetty open the ports, and keeps them open whether or not the file system is there. */
@Component(
    immediate = true,
    service = {HttpServer.class, ConnectorFactory.class})
public final class HttpServer implements ConnectorFactory {
  static final int HTTP_PORT = 80;
  static final int HTTPS_PORT = 443;

  private static final int MAX_CONNECTIONS = 1024;
  private static final int MAX_HEADER_BYTES = 32 << 10;
  private static final int IDLE_MILLIS = 60_000;

  /** A name may have any byte, and Location checks them. A bare # would cut a path short. */
  private static final UriCompliance PATHS =
      UriCompliance.UNSAFE.without("names", UriCompliance.Violation.FRAGMENT);

  private final Node node;
  private final Certificates certificates;
  private final Configuration jetty;
  private volatile @Nullable Server server;

  @Activate
  public HttpServer(
      @Reference Node node,
      @Reference Certificates certificates,
      @Reference ConfigurationAdmin admin)
      throws IOException {
    this.node = node;
    this.certificates = certificates;
    jetty = admin.getConfiguration("org.apache.felix.http", "?");
    jetty.update(
        FrameworkUtil.asDictionary(
            Map.of(
                "org.apache.felix.http.host",
                node.listenAddress().getHostAddress(),
                "org.osgi.service.http.port",
                node.port(HTTP_PORT),
                "org.apache.felix.http.timeout",
                IDLE_MILLIS,
                "org.apache.felix.http.jetty.headerBufferSize",
                MAX_HEADER_BYTES,
                "org.apache.felix.http.jetty.sendServerHeader",
                false,
                "org.apache.felix.http.jetty.virtualthreads.enable",
                true,
                "org.eclipse.jetty.UriComplianceMode",
                "UNSAFE")));
  }

  /** Adds HTTPS to a server that has just opened its plain port. */
  @Override
  public Connector createConnector(Server started) {
    var http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setUriCompliance(PATHS);
    // A filer is reached by names and addresses that its certificate need not know.
    http.addCustomizer(new SecureRequestCustomizer(false));
    var secure = new ServerConnector(started, certificates.tls(), new HttpConnectionFactory(http));
    secure.setHost(node.listenAddress().getHostAddress());
    secure.setPort(node.port(HTTPS_PORT));
    secure.setIdleTimeout(IDLE_MILLIS);
    for (Connector plain : started.getConnectors()) {

      plain
          .getConnectionFactory(HttpConnectionFactory.class)
          .getHttpConfiguration()
          .setUriCompliance(PATHS);
      var limit = new NetworkConnectionLimit(MAX_CONNECTIONS, plain);
      started.addManaged(limit);
      // A connector does this itself only as it starts. A restart could find its port still taken.
      ((ServerConnector) plain).getSelectorManager().addEventListener(limit);
    }
    started.addManaged(new NetworkConnectionLimit(MAX_CONNECTIONS, secure));
    server = started;
    return secure;
  }

  /** Whether both ports are open. */
  boolean isListening() {
    Server present = server;
    return present != null
        && Arrays.stream(present.getConnectors()).filter(Connector::isStarted).count() == 2;
  }

  /** Jetty hears of this later, so the ports are closed here. */
  @Deactivate
  void stop() throws Exception {
    Server present = server;
    if (present != null) {
      for (Connector connector : present.getConnectors()) {
        connector.stop();
      }
    }
    jetty.delete();
  }
}
