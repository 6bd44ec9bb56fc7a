package cairn.nfs.nlm;

import cairn.api.node.Option;
import cairn.nfs.common.NumberOption;
import org.osgi.service.component.annotations.Component;

/** Where the filer asks a client for the ports of its callbacks. */
@Component(service = Option.class)
public final class ClientPortmapOption extends NumberOption {
  public ClientPortmapOption() {
    super("nfs.client_portmap_port", 111, 0xffff);
  }

  @Override
  public String description() {
    return "The UDP port of the portmappers of NFS clients, for calls about their locks";
  }
}
