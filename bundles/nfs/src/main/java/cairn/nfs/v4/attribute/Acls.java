package cairn.nfs.v4.attribute;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.ModeAcl;
import cairn.api.fs.Principal;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.wire.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The {@code acl} attribute (RFC 8881 section 6.2.1). Users and groups go by their numbers. */
final class Acls {
  private static final int MAX_WHO_BYTES = 256;

  /** The longest ACL. */
  static final int MAX_BYTES =
      Integer.BYTES + Acl.MAX_ENTRIES * (4 * Integer.BYTES + MAX_WHO_BYTES);

  /** The four flags about inheritance are numbered as in {@link Acl.Entry}. */
  private static final int INHERITANCE = 0x0f;

  private static final int HEIRS = Acl.Entry.FILES_INHERIT | Acl.Entry.DIRECTORIES_INHERIT;

  /** The two flags of an audit entry, which the file system keeps two bits higher. */
  private static final int OUTCOMES = 0x30;

  private static final int IDENTIFIER_GROUP = 0x40;
  private static final Pattern SID = Pattern.compile("S-1(-[0-9]{1,10}){1,16}");
  private static final Principal EVERYONE = Principal.of(Principal.Kind.EVERYONE);

  private Acls() {}

  /** An empty list removes the ACL, and leaves the mode. */
  static Acl read(XdrReader in, Function<String, Principal> sids) {
    int count = in.readInt();
    Status.FBIG.unless(count >= 0 && count <= Acl.MAX_ENTRIES);
    List<Acl.Entry> entries = new ArrayList<>();
    while (entries.size() < count) {
      Acl.Type type = Acl.Type.values()[in.readUpTo(Acl.Type.ALARM.ordinal())];
      int flags = in.readInt();
      int mask = in.readInt() & AccessMask.ALL;
      Principal who = principal(readWho(in), (flags & IDENTIFIER_GROUP) != 0, sids);
      entries.add(new Acl.Entry(type, (flags & INHERITANCE) | (flags & OUTCOMES) << 2, mask, who));
    }
    return entries.isEmpty() ? Acl.ABSENT : new Acl(0, entries);
  }

  /** A file without an ACL shows one that allows what its mode does. */
  static void write(XdrWriter out, @Nullable Acl acl, Attributes file) {
    List<Acl.Entry> entries = acl == null ? ofMode(file) : acl.entries();
    if (acl != null && (acl.control() & Acl.NULL) != 0) {
      entries = List.of(new Acl.Entry(Acl.Type.ALLOW, 0, AccessMask.ALL, EVERYONE));
    } else if (entries.isEmpty()) {
      entries = List.of(new Acl.Entry(Acl.Type.DENY, 0, AccessMask.ALL, EVERYONE));
    }
    List<Acl.Entry> shown =
        entries.stream()
            .filter(entry -> !isCreator(entry) || (entry.flags() & HEIRS) != 0)
            .toList();
    out.writeInt(shown.size());
    for (Acl.Entry entry : shown) {
      int flags = (entry.flags() & INHERITANCE) | (entry.flags() >> 2 & OUTCOMES);
      flags |= isCreator(entry) ? Acl.Entry.INHERIT_ONLY : 0;
      flags |= isGroup(entry.who()) ? IDENTIFIER_GROUP : 0;
      out.writeInt(entry.type().ordinal()).writeInt(flags);
      out.writeInt(AccessMask.specific(entry.mask()) & AccessMask.ALL)
          .writeString(name(entry.who()));
    }
  }

  static String readWho(XdrReader in) {
    int lengthBytes = in.readLength();
    Status.BADOWNER.unless(lengthBytes <= MAX_WHO_BYTES);
    return new String(in.readFixed(lengthBytes), UTF_8);
  }

  /** With AUTH_SYS a client may send numbers for names (RFC 8881 section 5.9), and here it must. */
  static int id(String number) {
    try {
      return Integer.parseUnsignedInt(number);
    } catch (NumberFormatException _) {
      throw Status.BADOWNER.refusal();
    }
  }

  private static Principal principal(String name, boolean group, Function<String, Principal> sids) {
    return switch (name) {
      case "OWNER@" -> Principal.of(Principal.Kind.OWNER);
      case "GROUP@" -> Principal.of(Principal.Kind.OWNING_GROUP);
      case "EVERYONE@" -> EVERYONE;
      case "AUTHENTICATED@" -> Principal.of(Principal.Kind.AUTHENTICATED);
      case String sid when SID.matcher(sid).matches() ->
          sids.apply(
              Arrays.stream(sid.substring(2).split("-"))
                  .map(part -> Integer.toUnsignedString(id(part)))
                  .collect(Collectors.joining("-", "S-", "")));
      default -> group ? Principal.group(id(name)) : Principal.user(id(name));
    };
  }

  private static String name(Principal who) {
    return switch (who.kind()) {
      case OWNER, CREATOR_OWNER -> "OWNER@";
      case OWNING_GROUP, CREATOR_GROUP -> "GROUP@";
      case EVERYONE -> "EVERYONE@";
      case AUTHENTICATED -> "AUTHENTICATED@";
      case USER, GROUP -> Integer.toUnsignedString(who.id());
      case FOREIGN -> who.sid();
    };
  }

  private static boolean isCreator(Acl.Entry entry) {
    return entry.who().kind() == Principal.Kind.CREATOR_OWNER
        || entry.who().kind() == Principal.Kind.CREATOR_GROUP;
  }

  private static boolean isGroup(Principal who) {
    return who.kind() == Principal.Kind.GROUP
        || who.kind() == Principal.Kind.OWNING_GROUP
        || who.kind() == Principal.Kind.CREATOR_GROUP;
  }

  private static List<Acl.Entry> ofMode(Attributes file) {
    return ModeAcl.of(
            file, Principal.of(Principal.Kind.OWNER), Principal.of(Principal.Kind.OWNING_GROUP))
        .entries();
  }
}
