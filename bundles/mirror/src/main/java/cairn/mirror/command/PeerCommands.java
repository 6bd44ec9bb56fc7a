package cairn.mirror.command;

import cairn.api.node.Node;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.mirror.peer.Keyring;
import cairn.mirror.service.Mirrors;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snapmirror peer}. */
@Component
public final class PeerCommands implements CommandSet {
  static final int SHOWN_KEY_DIGITS = 16;

  private static final Parameter<String> NAME = Parameter.text("NAME", "What to call the source");
  private static final Parameter<String> ADDRESS =
      Parameter.text("HOST:PORT", "Its mirror port, which is 10566 plus its offset");
  private static final Parameter<String> TOKEN =
      Parameter.secret("TOKEN", "From 'snapmirror peer token' on the source");
  private static final Parameter<String> WHICH =
      Parameter.text("NAME|KEY", "As 'snapmirror peer list' shows it");

  private enum Role {
    SOURCE,
    DESTINATION
  }

  private record Row(String name, Role role, @Nullable String address, String key) {
    Row shortened() {
      return new Row(name, role, address, key.substring(0, SHOWN_KEY_DIGITS));
    }
  }

  private final Mirrors mirrors;
  private final Keyring keyring;
  private final Node node;

  @Activate
  public PeerCommands(@Reference Mirrors mirrors, @Reference Node node) {
    this.mirrors = mirrors;
    this.node = node;
    keyring = mirrors.keyring();
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named(
                "snapmirror peer token", "Print a token that lets one filer mirror from this one")
            .changes()
            .does(_ -> keyring.newToken()),
        Command.named("snapmirror peer add", "Name a filer to mirror from, and spend its token")
            .example("snapmirror peer add paris 192.0.2.1:20566 TOKEN")
            .takes(NAME, ADDRESS, TOKEN)
            .changes()
            .does(this::add),
        Command.named(
                "snapmirror peer list", "Show this filer's sources, and who may mirror from it")
            .lists(Row.class, _ -> rows().map(Row::shortened).toList()),
        Command.named("snapmirror peer remove", "Forget a source, or shut a destination out")
            .example("snapmirror peer remove paris")
            .takes(WHICH)
            .changes()
            .does(this::remove));
  }

  private String add(Invocation call) throws IOException {
    mirrors.dialer().addPeer(call.get(NAME), call.get(ADDRESS), call.get(TOKEN), node.name());
    return "";
  }

  private String remove(Invocation call) throws CommandException {
    String which = call.get(WHICH);
    List<Row> matches =
        rows()
            .filter(row -> which.equals(row.name()) || which.equals(row.shortened().key()))
            .toList();
    if (matches.isEmpty()) {
      throw new CommandException("there is no peer " + which + "; see 'snapmirror peer list'");
    }
    if (matches.stream().map(Row::key).distinct().count() > 1) {
      throw new CommandException("several peers are called " + which + "; give the key of one");
    }
    for (Row row : matches) {
      if (row.role() == Role.SOURCE) {
        keyring.removeSource(row.name());
      } else {
        keyring.removeDestination(row.key());
      }
    }
    return "";
  }

  private Stream<Row> rows() {
    return Stream.concat(
        keyring.sources().stream()
            .map(peer -> new Row(peer.name(), Role.SOURCE, peer.address(), peer.key())),
        keyring.destinations().entrySet().stream()
            .map(known -> new Row(known.getValue(), Role.DESTINATION, null, known.getKey())));
  }
}
