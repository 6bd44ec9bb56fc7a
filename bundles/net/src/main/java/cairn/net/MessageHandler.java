package cairn.net;

import org.osgi.annotation.versioning.ConsumerType;

/** A protocol server. */
@ConsumerType
@FunctionalInterface
public interface MessageHandler {
  /** Starts to serve a message. It is called on an event loop, so it must not block. */
  void serve(Exchange exchange);
}
