package cairn.net;

import java.io.IOException;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/** Opens ports on the node's address. A port is named by its standard number. */
@ProviderType
public interface Network {
  /**
   * Serves messages over TCP.
   *
   * @throws IOException with one line for the administrator, if the port cannot be had
   */
  Listener listen(int standardPort, Framing framing, MessageHandler handler) throws IOException;

  /**
   * Serves TCP connections whose protocol has state, and frames its own messages.
   *
   * @param opened called on its event loop with each new connection
   * @throws IOException with one line for the administrator, if the port cannot be had
   */
  Listener listenForLinks(int standardPort, Consumer<Link> opened) throws IOException;

  /**
   * Serves short datagrams over UDP. Nothing bounds those in flight, so the handler must finish
   * each before it returns.
   *
   * @throws IOException with one line for the administrator, if the port cannot be had
   */
  Listener listenForDatagrams(int standardPort, MessageHandler handler) throws IOException;
}
