package cairn.identity;

import cairn.api.fs.Principal;
import cairn.api.identity.Sids;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** Gives a uid the SID {@code S-1-22-1-UID} and a gid {@code S-1-22-2-GID}, as Samba does. */
@Component
public final class UnixSids implements Sids {
  private static final Pattern UNIX = Pattern.compile("S-1-22-([12])-(0|[1-9][0-9]{0,9})");
  private static final Map<Principal.Kind, String> WELL_KNOWN =
      Map.of(
          Principal.Kind.EVERYONE, "S-1-1-0",
          Principal.Kind.CREATOR_OWNER, "S-1-3-0",
          Principal.Kind.CREATOR_GROUP, "S-1-3-1",
          Principal.Kind.OWNER, "S-1-3-4",
          Principal.Kind.AUTHENTICATED, "S-1-5-11");

  @Override
  public String sid(Principal principal) {
    return switch (principal.kind()) {
      case USER -> "S-1-22-1-" + Integer.toUnsignedString(principal.id());
      case GROUP -> "S-1-22-2-" + Integer.toUnsignedString(principal.id());
      case FOREIGN -> principal.sid();
      case OWNING_GROUP -> throw new IllegalArgumentException("the owning group has no SID");
      default -> Objects.requireNonNull(WELL_KNOWN.get(principal.kind()));
    };
  }

  @Override
  public Principal principal(String sid) {
    Matcher unix = UNIX.matcher(sid);
    if (unix.matches() && Long.parseLong(unix.group(2)) >>> Integer.SIZE == 0) {
      int id = Integer.parseUnsignedInt(unix.group(2));
      return unix.group(1).equals("1") ? Principal.user(id) : Principal.group(id);
    }
    return WELL_KNOWN.entrySet().stream()
        .filter(known -> known.getValue().equals(sid))
        .map(known -> Principal.of(known.getKey()))
        .findAny()
        .orElseGet(() -> Principal.foreign(sid));
  }
}
