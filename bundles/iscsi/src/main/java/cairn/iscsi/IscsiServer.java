package cairn.iscsi;

import cairn.api.node.Counters;
import cairn.api.node.Events;
import cairn.api.node.Node;
import cairn.api.node.Ready;
import cairn.api.node.Scheduler;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.transport.Portal;
import cairn.iscsi.transport.SessionInfo;
import cairn.net.Listener;
import cairn.net.Network;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Keeps the port open for as long as the file system runs. Initiators reconnect by themselves. */
@Component(immediate = true)
public final class IscsiServer implements Ready, Counters, CommandSet {
  private static final int ISCSI_PORT = 3260;
  private static final int STOP_SECONDS = 30;

  private final Portal portal;
  private final Listener listener;

  @Activate
  public IscsiServer(
      @Reference Network network,
      @Reference Node node,
      @Reference Catalog catalog,
      @Reference Events events,
      @Reference Scheduler scheduler)
      throws IOException {
    portal = new Portal(catalog, events, scheduler);
    catalog.endSessionsBy(portal::endSessionsOf);
    try {
      listener = network.listenForLinks(ISCSI_PORT, portal::open);
    } catch (IOException taken) {
      node.refuseBoot("iSCSI " + taken.getMessage() + "; free it, or choose another --port-offset");
      throw taken;
    }
  }

  @Override
  public String module() {
    return "iscsi";
  }

  @Override
  public String howToConnect() {
    InetAddress address = listener.address().getAddress();
    String host = address.getHostAddress();
    if (address.isAnyLocalAddress()) {
      host = "127.0.0.1";
    } else if (address instanceof Inet6Address) {
      host = "[" + host + "]";
    }
    return "iSCSI: iscsiadm -m discovery -t sendtargets -p %s:%d"
        .formatted(host, listener.address().getPort());
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(ISCSI_OPERATIONS, portal.commands());
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("iscsi session show", "List the initiators that are logged in")
            .lists(SessionInfo.class, _ -> portal.sessions()));
  }

  /** A write that is still running must not land on one from after a restart of this module. */
  @Deactivate
  void stop() {
    listener.close();
    portal.allGone().completeOnTimeout(null, STOP_SECONDS, TimeUnit.SECONDS).join();
  }
}
