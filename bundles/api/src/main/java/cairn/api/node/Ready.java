package cairn.api.node;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Registered by a bundle once it answers. The filer is ready when every shipped bundle whose
 * manifest promises this service, as a component's does, has registered it.
 */
@ConsumerType
public interface Ready {
  /** The id of the OSGi condition that is registered when the whole filer is ready. */
  String CONDITION_ID = "cairn.ready";

  /** The bundle's folder name, such as {@code nfs}. */
  String module();

  /** How to connect, printed after {@code cairn ready}; empty if there is nothing to say. */
  String howToConnect();
}
