package cairn.identity;

import cairn.api.fs.Credentials;
import cairn.api.identity.Logins;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The users and groups that a node's settings hold. It is a copy, which its methods change. A
 * refusal is an {@link IllegalArgumentException} with a message for the administrator.
 *
 * <pre>
 * identity.user.NAME    UID GID HASH [GROUP...]
 * identity.group.NAME   GID
 * identity.last-id      the highest id that was chosen, so that none is chosen twice
 * </pre>
 */
final class Roster {
  static final String ADMIN = "admin";
  static final int MAX_USERS = 4096;
  static final int MAX_GROUPS = 1024;
  static final int MAX_MEMBERSHIPS = 32;

  private static final String USERS_GROUP = "users";
  private static final int USERS_GID = 100;
  private static final int FIRST_ID = 1000;
  private static final long MAX_ID = 0xffff_fffeL;
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9._-]{0,31}");
  private static final String USER = "identity.user.";
  private static final String GROUP = "identity.group.";
  private static final String LAST_ID = "identity.last-id";

  /** A user other than admin. The first of its groups is the one with its gid. */
  record Account(String name, int uid, int gid, PasswordHash password, List<String> groups) {
    Account withPassword(PasswordHash other) {
      return new Account(name, uid, gid, other, groups);
    }
  }

  private final Map<String, Account> users = new TreeMap<>();
  private final Map<String, Integer> groups = new TreeMap<>();
  private final Map<String, String> rest = new HashMap<>();

  Roster(Map<String, String> settings) {
    groups.put(USERS_GROUP, USERS_GID);
    settings.forEach(
        (key, value) -> {
          if (key.startsWith(USER)) {
            List<String> words = List.of(value.split(" "));
            put(
                new Account(
                    key.substring(USER.length()),
                    Integer.parseInt(words.get(0)),
                    Integer.parseInt(words.get(1)),
                    PasswordHash.fromStored(words.get(2)),
                    words.subList(3, words.size())));
          } else if (key.startsWith(GROUP)) {
            groups.put(key.substring(GROUP.length()), Integer.valueOf(value));
          } else {
            rest.put(key, value);
          }
        });
  }

  /** Names are kept in lower case. */
  static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(rest);
    groups.forEach((name, gid) -> settings.put(GROUP + name, gid.toString()));
    for (Account user : users.values()) {
      String groupNames =
          user.groups().stream().map(group -> " " + group).collect(Collectors.joining());
      settings.put(
          USER + user.name(),
          user.uid() + " " + user.gid() + " " + user.password().stored() + groupNames);
    }
    return settings;
  }

  List<Account> users() {
    return List.copyOf(users.values());
  }

  /** The gids, by name. */
  Map<String, Integer> groups() {
    return Collections.unmodifiableMap(groups);
  }

  Optional<Account> find(String name) {
    return Optional.ofNullable(users.get(fold(name)));
  }

  Credentials credentials(Account user) {
    return new Credentials(user.uid(), user.gid(), user.groups().stream().map(this::gid).toList());
  }

  /** The first of its groups is its primary one. */
  void addUser(String name, PasswordHash password, Optional<Long> uid, List<String> memberships) {
    String key = newName(name);
    require(!users.containsKey(key) && !key.equals(ADMIN), "there is already a user " + key);
    require(!key.equals(Logins.GUEST), "the name guest is kept for clients without a password");
    require(users.size() < MAX_USERS, "a filer has at most " + MAX_USERS + " users");
    int id = newId(uid, users.values().stream().map(Account::uid).collect(Collectors.toSet()));
    put(new Account(key, id, USERS_GID, password, List.of()));
    setGroups(key, memberships.isEmpty() ? List.of(USERS_GROUP) : memberships);
  }

  void setGroups(String name, List<String> memberships) {
    Account user = user(name);
    List<String> names = memberships.stream().map(Roster::fold).distinct().toList();
    require(names.size() <= MAX_MEMBERSHIPS, "a user is in at most " + MAX_MEMBERSHIPS + " groups");
    names.forEach(this::gid);
    put(new Account(user.name(), user.uid(), gid(names.getFirst()), user.password(), names));
  }

  void setPassword(String name, PasswordHash password) {
    put(user(name).withPassword(password));
  }

  void deleteUser(String name) {
    users.remove(user(name).name());
  }

  void addGroup(String name, Optional<Long> gid) {
    String key = newName(name);
    require(!groups.containsKey(key), "there is already a group " + key);
    require(groups.size() < MAX_GROUPS, "a filer has at most " + MAX_GROUPS + " groups");
    groups.put(key, newId(gid, Set.copyOf(groups.values())));
  }

  void deleteGroup(String name) {
    String key = fold(name);
    gid(key);
    require(!key.equals(USERS_GROUP), "the group users cannot be deleted");
    require(
        members(key).isEmpty(), key + " has members; 'useradmin user modify' changes their groups");
    groups.remove(key);
  }

  List<String> members(String group) {
    return users.values().stream()
        .filter(u -> u.groups().contains(group))
        .map(Account::name)
        .toList();
  }

  private void put(Account user) {
    users.put(user.name(), user);
  }

  private Account user(String name) {
    require(!fold(name).equals(ADMIN), "admin is built in; only its password can be changed");
    return find(name)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no user " + name + "; 'useradmin user list' shows them"));
  }

  private int gid(String group) {
    Integer gid = groups.get(group);
    if (gid == null) {
      throw new IllegalArgumentException(
          "there is no group " + group + "; 'useradmin group list' shows them");
    }
    return gid;
  }

  /** A deleted user's files keep its id, so an id is chosen above all that have been chosen. */
  private int newId(Optional<Long> wanted, Set<Integer> taken) {
    long last = Long.parseLong(rest.getOrDefault(LAST_ID, Integer.toString(FIRST_ID - 1)));
    long id = wanted.orElse(last + 1);
    while (wanted.isEmpty() && (taken.contains((int) id) || id == Credentials.NOBODY)) {
      id++;
    }
    require(
        id > 0 && id <= MAX_ID && id != Credentials.NOBODY,
        "an id is from 1 to " + MAX_ID + ", and is not the guest's, " + Credentials.NOBODY);
    require(!taken.contains((int) id), "the id " + id + " is in use");
    if (wanted.isEmpty() || id < Credentials.NOBODY) {
      rest.put(LAST_ID, Long.toString(Math.max(last, id)));
    }
    return (int) id;
  }

  private static String newName(String name) {
    require(
        NAME.matcher(name).matches(),
        "a name has 1 to 32 of A-Z, a-z, 0-9 and . _ -, and starts with neither . nor -");
    return fold(name);
  }

  private static void require(boolean condition, String refusal) {
    if (!condition) {
      throw new IllegalArgumentException(refusal);
    }
  }
}
