package cairn.smb.admin;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.smb.session.Session;
import cairn.smb.session.Sessions;
import cairn.smb.session.Tree;
import java.time.Instant;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code cifs sessions} and {@code cifs terminate}. */
@Component
public final class SessionList implements CommandSet {
  private static final Parameter<String> USER = Parameter.text("USER", "Whose sessions to end");

  /** How a session's latest request to a share was protected. */
  enum Protection {
    NONE,
    SIGNED,
    ENCRYPTED
  }

  record Row(
      String user,
      String client,
      String dialect,
      Protection protection,
      List<String> shares,
      Instant started) {}

  private final Sessions sessions;

  @Activate
  public SessionList(@Reference Sessions sessions) {
    this.sessions = sessions;
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("cifs sessions", "List who is logged in over SMB")
            .lists(Row.class, _ -> sessions.all().stream().map(SessionList::describe).toList()),
        Command.named("cifs terminate", "Log a user's SMB sessions off")
            .example("cifs terminate ann -f")
            .takes(USER)
            .destroys(
                call ->
                    "this closes the files of %d sessions, and what their clients have not yet written is lost"
                        .formatted(of(call).size()))
            .does(
                call -> {
                  of(call).forEach(session -> session.terminate().join());
                  return "";
                }));
  }

  private List<Session> of(Invocation call) throws CommandException {
    List<Session> found =
        sessions.all().stream().filter(s -> s.userName().equalsIgnoreCase(call.get(USER))).toList();
    if (found.isEmpty()) {
      throw new CommandException(call.get(USER) + " has no session; 'cifs sessions' lists them");
    }
    return found;
  }

  private static Row describe(Session session) {
    return new Row(
        session.userName(),
        session.connection().client().getAddress().getHostAddress(),
        session.connection().dialect().toString(),
        session.isEncrypting()
            ? Protection.ENCRYPTED
            : session.isSigning() ? Protection.SIGNED : Protection.NONE,
        session.trees().stream().map(Tree::shareName).distinct().sorted().toList(),
        session.started());
  }
}
