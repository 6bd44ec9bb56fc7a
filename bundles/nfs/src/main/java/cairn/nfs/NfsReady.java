package cairn.nfs;

import cairn.api.node.Ready;
import cairn.nfs.export.Exports;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Says that NFS answers, once its ports are open and its exports are known. */
@Component(immediate = true)
public final class NfsReady implements Ready {
  private final Exports exports;
  private final InetSocketAddress endpoint;

  @Activate
  public NfsReady(@Reference NfsServer server, @Reference Exports exports) {
    this.exports = exports;
    this.endpoint = server.address();
  }

  @Override
  public String module() {
    return "nfs";
  }

  @Override
  public String howToConnect() {
    return exports.all().stream()
        .findFirst()
        .map(export -> mountCommand(export.path()))
        .orElse("NFS: nothing is exported; see 'help exportfs'");
  }

  private String mountCommand(String path) {
    InetAddress address = endpoint.getAddress();
    String host = address.getHostAddress();
    if (address.isAnyLocalAddress()) {
      host = "127.0.0.1";
    } else if (address instanceof Inet6Address) {
      host = "[" + host + "]";
    }
    int port = endpoint.getPort();
    return "NFS: mount -t nfs -o port=%d %s:%s /mnt".formatted(port, host, path);
  }
}
