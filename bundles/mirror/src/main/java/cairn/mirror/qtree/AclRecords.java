package cairn.mirror.qtree;

import static cairn.mirror.qtree.Records.require;

import cairn.api.fs.Acl;
import cairn.api.fs.Principal;
import cairn.mirror.stream.BadStreamException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** An access control list in a frame; docs/mirror-stream.md has its fields. */
final class AclRecords {
  /** In the place of the number of entries: the file has no list. */
  private static final int ABSENT = 0xffff;

  private static final int ENTRY_BYTES = 13;

  /** The size of the largest. */
  static final int MAX_BYTES =
      2 * Short.BYTES + Acl.MAX_ENTRIES * (ENTRY_BYTES + Principal.MAX_SID_CHARACTERS);

  private static final List<Acl.Type> TYPES = List.of(Acl.Type.values());
  private static final List<Principal.Kind> KINDS = List.of(Principal.Kind.values());

  private AclRecords() {}

  static void put(ByteBuffer to, Acl acl) {
    if (acl.equals(Acl.ABSENT)) {
      to.putChar((char) ABSENT);
      return;
    }
    to.putChar((char) acl.entries().size()).putChar((char) acl.control());
    for (Acl.Entry entry : acl.entries()) {
      Principal who = entry.who();
      to.put((byte) TYPES.indexOf(entry.type())).put((byte) entry.flags()).putInt(entry.mask());
      to.put((byte) KINDS.indexOf(who.kind())).putInt(who.id());
      Records.putText(to, who.sid().getBytes(StandardCharsets.US_ASCII));
    }
  }

  static Acl read(ByteBuffer from) throws BadStreamException {
    int count = from.getChar();
    if (count == ABSENT) {
      return Acl.ABSENT;
    }
    require(count <= Acl.MAX_ENTRIES, "has an ACL that is too long");
    int control = from.getChar();
    List<Acl.Entry> entries = new ArrayList<>();
    while (entries.size() < count) {
      entries.add(
          new Acl.Entry(
              one(TYPES, from), Byte.toUnsignedInt(from.get()), from.getInt(), principal(from)));
    }
    return new Acl(control, entries);
  }

  private static Principal principal(ByteBuffer from) throws BadStreamException {
    return new Principal(
        one(KINDS, from),
        from.getInt(),
        new String(Records.text(from, Principal.MAX_SID_CHARACTERS), StandardCharsets.US_ASCII));
  }

  private static <T> T one(List<T> choices, ByteBuffer from) throws BadStreamException {
    int index = Byte.toUnsignedInt(from.get());
    require(index < choices.size(), "has an unknown kind of entry in an ACL");
    return choices.get(index);
  }
}
