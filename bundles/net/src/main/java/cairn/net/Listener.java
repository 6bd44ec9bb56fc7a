package cairn.net;

import java.net.InetSocketAddress;
import org.osgi.annotation.versioning.ProviderType;

/** An open port. */
@ProviderType
public interface Listener extends AutoCloseable {
  InetSocketAddress address();

  /** Closes the port and its connections, and waits until that is done. Not for an event loop. */
  @Override
  void close();
}
