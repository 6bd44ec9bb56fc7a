package cairn.iscsi.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.iscsi.lun.Catalog;
import cairn.iscsi.transport.Names;
import cairn.iscsi.transport.Secrets;
import cairn.iscsi.transport.Secrets.Account;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code iscsi nodename}, {@code iscsi security} and {@code iscsi session end}. */
@Component
public final class IscsiCommands implements CommandSet {
  private static final int MAX_BYTES = 255;
  private static final int SAFE_SECRET_BYTES = 12;
  private static final Parameter<String> NEW_NAME =
      Parameter.text("NAME", "A new name, which hosts must then discover").optional();
  private static final Parameter<String> INITIATOR =
      Parameter.text("INITIATOR", "A host's iSCSI name");
  private static final Parameter<String> USER =
      Parameter.text("USER", "The CHAP name that it must give").after("-n");
  private static final Parameter<String> SECRET =
      Parameter.secret("SECRET", "The secret that it must prove").after("-p");
  private static final Parameter<String> MUTUAL_USER =
      Parameter.text("FILER_USER", "For mutual CHAP: the name that the filer gives")
          .after("-m")
          .optional();
  private static final Parameter<String> MUTUAL_SECRET =
      Parameter.secret("FILER_SECRET", "For mutual CHAP: the secret that the filer proves")
          .after("-o")
          .optional();

  private record Security(String initiator, String user, @Nullable String mutualUser) {
    static Security of(String initiator, Secrets secrets) {
      Account outbound = secrets.outbound();
      return new Security(
          initiator, secrets.inbound().user(), outbound == null ? null : outbound.user());
    }
  }

  private final Catalog catalog;

  @Activate
  public IscsiCommands(@Reference Catalog catalog) {
    this.catalog = catalog;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("iscsi nodename", "Print the filer's iSCSI target name, or change it")
            .takes(NEW_NAME)
            .changes()
            .does(this::nodeName),
        Command.named("iscsi security add", "Make an initiator log in with CHAP")
            .example(
                "iscsi security add iqn.2004-10.com.example:host1 -n host1 -p correct-horse-42")
            .takes(INITIATOR, USER, SECRET, MUTUAL_USER, MUTUAL_SECRET)
            .changes()
            .does(this::add),
        Command.named("iscsi security remove", "Let an initiator log in without CHAP")
            .example("iscsi security remove iqn.2004-10.com.example:host1")
            .takes(INITIATOR)
            .changes()
            .does(this::remove),
        Command.named("iscsi session end", "End an initiator's sessions; it may log in again")
            .example("iscsi session end iqn.2004-10.com.example:host1")
            .takes(INITIATOR)
            .changes()
            .does(this::endSessions),
        Command.named("iscsi security show", "List the initiators that must use CHAP")
            .lists(
                Security.class,
                _ ->
                    catalog.configuration().secrets().entrySet().stream()
                        .map(each -> Security.of(each.getKey(), each.getValue()))
                        .toList()));
  }

  private String nodeName(Invocation call) {
    catalog.refresh();
    call.find(NEW_NAME)
        .map(Names::parse)
        .ifPresent(name -> catalog.configure(old -> old.withNodeName(name)));
    return catalog.nodeName();
  }

  private String add(Invocation call) throws CommandException {
    String initiator = Names.parse(call.get(INITIATOR));
    if (call.has(MUTUAL_USER) != call.has(MUTUAL_SECRET)) {
      throw new CommandException("mutual CHAP needs both -m and -o");
    }
    Account inbound = account(call.get(USER), call.get(SECRET));
    Account outbound =
        call.has(MUTUAL_USER)
            ? account(call.find(MUTUAL_USER).orElseThrow(), call.find(MUTUAL_SECRET).orElseThrow())
            : null;
    var secrets = new Secrets(inbound, outbound);
    synchronized (catalog) {
      Map<String, Secrets> all = catalog.configuration().secrets();
      boolean changed = !secrets.equals(all.put(initiator, secrets));
      requireNoReflection(all.values());
      try {
        store(initiator, secrets);
      } finally {
        if (changed && secrets.equals(catalog.secrets(initiator))) {
          catalog.endSessions(initiator);
        }
      }
    }
    boolean weak =
        Stream.concat(Stream.of(inbound), Stream.ofNullable(outbound))
            .anyMatch(account -> account.secret().getBytes(UTF_8).length < SAFE_SECRET_BYTES);
    return weak ? "A secret of fewer than 12 bytes is weak, and Windows will not take it." : "";
  }

  /** RFC 7143 section 9.2.1: no secret serves in both directions. */
  private static void requireNoReflection(Collection<Secrets> all) throws CommandException {
    List<String> ofHosts = all.stream().map(each -> each.inbound().secret()).toList();
    if (all.stream()
        .flatMap(each -> Stream.ofNullable(each.outbound()))
        .anyMatch(account -> ofHosts.contains(account.secret()))) {
      throw new CommandException(
          "the filer's secrets must differ from all hosts', or a host could reflect a challenge");
    }
  }

  private String endSessions(Invocation call) {
    catalog.endSessions(Names.parse(call.get(INITIATOR)));
    return "";
  }

  private String remove(Invocation call) throws CommandException {
    String initiator = Names.parse(call.get(INITIATOR));
    if (catalog.secrets(initiator) == null) {
      throw new CommandException(initiator + " has no secret; see 'iscsi security show'");
    }
    store(initiator, null);
    return "";
  }

  private void store(String initiator, @Nullable Secrets secrets) {
    catalog.configure(old -> old.withSecrets(initiator, secrets));
  }

  private static Account account(String user, String secret) throws CommandException {
    for (String word : List.of(user, secret)) {
      if (word.isEmpty() || word.getBytes(UTF_8).length > MAX_BYTES || word.contains("\0")) {
        throw new CommandException("a CHAP name or secret has from 1 to " + MAX_BYTES + " bytes");
      }
    }
    return new Account(user, secret);
  }
}
