package cairn.api.node;

import org.osgi.annotation.versioning.ConsumerType;

/** Registered by a bundle once it answers. The filer is ready when all the shipped ones have. */
@ConsumerType
public interface Ready {
  /** The bundle's folder name, such as {@code nfs}. */
  String module();

  /** How to connect, printed after {@code cairn ready}; empty if there is nothing to say. */
  String howToConnect();
}
