package cairn.identity;

import cairn.api.fs.Principal;
import cairn.api.identity.Sids;
import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code useradmin} and {@code passwd}. */
@Component
public final class UserCommands implements CommandSet {
  private static final Parameter<String> PASSWORD =
      Parameter.secret("PASSWORD", "The password; a terminal asks if it is not given")
          .after("-p")
          .optional();
  private static final Parameter<Long> UID =
      Parameter.number("UID", "The Unix id, as NFS clients know the user; a new one if not given")
          .after("-u")
          .optional();
  private static final Parameter<Long> GID =
      Parameter.number("GID", "The Unix id, as NFS clients know the group; a new one if not given")
          .after("-g")
          .optional();

  private record UserRow(String name, long uid, long gid, String sid, List<String> groups) {}

  private record GroupRow(String name, long gid, String sid, List<String> members) {}

  private final Accounts accounts;
  private final Sids sids;
  private final Parameter<String> user;
  private final Parameter<String> group;
  private final Parameter<String> groups;

  @Activate
  public UserCommands(@Reference Accounts accounts, @Reference Sids sids) {
    this.accounts = accounts;
    this.sids = sids;
    user =
        Parameter.text("NAME", "The user")
            .completing(() -> users().stream().map(UserRow::name).toList());
    group =
        Parameter.text("NAME", "The group").completing(() -> accounts.roster().groups().keySet());
    groups =
        Parameter.text("GROUP", "The user's groups, the primary one first")
            .completing(group.candidates())
            .after("-g")
            .repeated();
  }

  @Override
  public List<Command> commands() {
    Parameter<String> anyGroups = groups.optional();
    return List.of(
        Command.named("useradmin user add", "Add a user")
            .example("useradmin user add ann -p correct-horse-42 -u 1001")
            .takes(user, PASSWORD, UID, anyGroups)
            .changes()
            .does(call -> add(call, call.all(anyGroups))),
        Command.named("useradmin user modify", "Set a user's groups, from the next login on")
            .example("useradmin user modify ann -g staff users")
            .takes(user, groups)
            .changes()
            .does(call -> change(r -> r.setGroups(call.get(user), call.all(groups)))),
        Command.named("useradmin user delete", "Refuse a user's logins from now on; the files stay")
            .example("useradmin user delete ann")
            .takes(user)
            .changes()
            .does(call -> change(r -> r.deleteUser(call.get(user)))),
        Command.named("useradmin user list", "List the users").lists(UserRow.class, _ -> users()),
        Command.named("useradmin group add", "Add a group")
            .example("useradmin group add staff -g 50")
            .takes(group, GID)
            .changes()
            .does(call -> change(r -> r.addGroup(call.get(group), call.find(GID)))),
        Command.named("useradmin group delete", "Delete a group that has no members")
            .example("useradmin group delete staff")
            .takes(group)
            .changes()
            .does(call -> change(r -> r.deleteGroup(call.get(group)))),
        Command.named("useradmin group list", "List the groups")
            .lists(GroupRow.class, _ -> groups()),
        Command.named("passwd", "Change a user's password")
            .example("passwd ann -p battery-staple-7")
            .takes(user, PASSWORD)
            .changes()
            .does(this::setPassword));
  }

  private String change(Consumer<Roster> change) {
    accounts.change(change);
    return "";
  }

  private String add(Invocation call, List<String> memberships) throws CommandException {
    PasswordHash hash = PasswordHash.of(password(call));
    return change(roster -> roster.addUser(call.get(user), hash, call.find(UID), memberships));
  }

  private String setPassword(Invocation call) throws CommandException {
    if (accounts.find(call.get(user)).isEmpty()) {
      throw new CommandException("there is no user " + call.get(user));
    }
    String password = password(call);
    try {
      accounts.setPassword(call.get(user), password);
      return "";
    } catch (IOException failed) {
      throw new CommandException(
          "the home's admin-password cannot be written: " + failed.getMessage(), failed);
    }
  }

  private static String password(Invocation call) throws CommandException {
    if (call.has(PASSWORD)) {
      return call.get(PASSWORD);
    }
    String typed =
        call.askSecret("New password: ")
            .orElseThrow(
                () ->
                    new CommandException(
                        "no password was typed; without a terminal, add -p PASSWORD"));
    if (!call.askSecret("Again: ").equals(Optional.of(typed))) {
      throw new CommandException("the two differ; nothing was changed");
    }
    return typed;
  }

  private List<UserRow> users() {
    return Stream.concat(
            Stream.of(row(Roster.ADMIN, 0, 0, List.of())),
            accounts.roster().users().stream()
                .map(u -> row(u.name(), u.uid(), u.gid(), u.groups())))
        .toList();
  }

  private UserRow row(String name, int uid, int gid, List<String> memberships) {
    return new UserRow(
        name,
        Integer.toUnsignedLong(uid),
        Integer.toUnsignedLong(gid),
        sids.sid(Principal.user(uid)),
        memberships);
  }

  private List<GroupRow> groups() {
    Roster roster = accounts.roster();
    List<GroupRow> rows = new ArrayList<>();
    roster
        .groups()
        .forEach(
            (name, gid) ->
                rows.add(
                    new GroupRow(
                        name,
                        Integer.toUnsignedLong(gid),
                        sids.sid(Principal.group(gid)),
                        roster.members(name))));
    return rows;
  }
}
