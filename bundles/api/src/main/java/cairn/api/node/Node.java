package cairn.api.node;

import java.net.InetAddress;
import java.nio.file.Path;
import org.osgi.annotation.versioning.ProviderType;

/** This filer, as the launcher started it. */
@ProviderType
public interface Node {
  /** The node's name. */
  String name();

  /** The folder that holds {@code disks/}, {@code nvlog/}, {@code deploy/} and {@code logs/}. */
  Path home();

  /** The address on which every server listens. */
  InetAddress listenAddress();

  /** The port for a service whose standard port is given. */
  int port(int standardPort);

  /**
   * Says that the filer cannot serve. During boot the filer prints the line and exits; later it
   * becomes an event.
   */
  void refuseBoot(String line);
}
