package cairn.smb;

import cairn.api.fs.FileService;
import cairn.api.identity.Logins;
import cairn.api.node.Counters;
import cairn.api.node.Node;
import cairn.api.node.Options;
import cairn.api.node.Ready;
import cairn.net.Listener;
import cairn.net.Network;
import cairn.smb.pipe.PipeCommands;
import cairn.smb.session.Server;
import cairn.smb.session.Sessions;
import cairn.smb.share.Shares;
import cairn.smb.transport.Portal;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Keeps the port open while the file system runs. */
@Component(
    immediate = true,
    service = {Ready.class, Counters.class})
public final class SmbServer implements Ready, Counters {
  private static final int SMB_PORT = 445;
  private static final int NETBIOS_NAME_CHARACTERS = 15;

  private final Shares shares;
  private final Portal portal;
  private final Listener listener;
  private final Path home;

  @Activate
  public SmbServer(
      @Reference Network network,
      @Reference Node node,
      @Reference Options options,
      @Reference Logins logins,
      @Reference FileService files,
      @Reference Shares shares,
      @Reference Sessions sessions,
      @Reference FileHandlers handlers)
      throws IOException {
    this.shares = shares;
    home = node.home();
    String name = node.name().toUpperCase(Locale.ROOT);
    name = name.substring(0, Math.min(name.length(), NETBIOS_NAME_CHARACTERS));
    portal =
        new Portal(
            new Server(
                name,
                UUID.randomUUID(),
                () -> SigningOption.isRequired(options),
                logins,
                files,
                shares,
                sessions,
                handlers.table(),
                PipeCommands.table(name, shares)));
    try {
      listener = network.listenForLinks(SMB_PORT, portal::opened);
    } catch (IOException taken) {
      node.refuseBoot("SMB " + taken.getMessage() + "; free it, or choose another --port-offset");
      throw taken;
    }
  }

  @Override
  public String module() {
    return "smb";
  }

  @Override
  public String howToConnect() {
    InetAddress address = listener.address().getAddress();
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    return shares.all().stream()
        .findFirst()
        .map(
            share ->
                "SMB: smbclient '//%s/%s' -p %d -U admin (the password is in %s)"
                    .formatted(
                        host,
                        share.name(),
                        listener.address().getPort(),
                        home.resolve("admin-password")))
        .orElse("SMB: nothing is shared; see 'help cifs'");
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(SMB_OPERATIONS, portal.requests());
  }

  @Deactivate
  void stop() {
    listener.close();
  }
}
