package cairn.iscsi.scsi;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A unit's persistent reservation, and its registrations.
 *
 * @param generation counts changes to the registrations since the unit came up
 * @param keys by initiator port, whose name has no white space
 * @param type null if it is not reserved
 * @param holder empty unless one registrant holds it alone
 */
public record Reservations(
    int generation, Map<String, Long> keys, @Nullable Type type, String holder) {
  public static final Reservations NONE = new Reservations(0, Map.of(), null, "");
  static final int MAX_REGISTRATIONS = 128;

  /** Who may read and write while it is reserved. */
  public enum Type {
    WRITE_EXCLUSIVE(1),
    EXCLUSIVE_ACCESS(3),
    WRITE_EXCLUSIVE_REGISTRANTS_ONLY(5),
    EXCLUSIVE_ACCESS_REGISTRANTS_ONLY(6),
    WRITE_EXCLUSIVE_ALL_REGISTRANTS(7),
    EXCLUSIVE_ACCESS_ALL_REGISTRANTS(8);

    private final int code;

    Type(int code) {
      this.code = code;
    }

    static Optional<Type> of(int code) {
      return Stream.of(values()).filter(type -> type.code == code).findFirst();
    }

    byte code() {
      return (byte) code;
    }

    boolean letsOthersRead() {
      return this == WRITE_EXCLUSIVE
          || this == WRITE_EXCLUSIVE_REGISTRANTS_ONLY
          || this == WRITE_EXCLUSIVE_ALL_REGISTRANTS;
    }

    boolean admitsRegistrants() {
      return this != WRITE_EXCLUSIVE && this != EXCLUSIVE_ACCESS;
    }

    boolean isHeldByAll() {
      return this == WRITE_EXCLUSIVE_ALL_REGISTRANTS || this == EXCLUSIVE_ACCESS_ALL_REGISTRANTS;
    }
  }

  public Reservations {
    keys = Collections.unmodifiableMap(new LinkedHashMap<>(keys));
  }

  /** Reads what {@link #text} wrote. */
  public static Reservations parse(String text) {
    if (text.isEmpty()) {
      return NONE;
    }
    String[] words = text.split(" ");
    Map<String, Long> keys = new LinkedHashMap<>();
    for (int index = 2; index < words.length; index += 2) {
      keys.put(words[index], Long.parseUnsignedLong(words[index + 1], 16));
    }
    return new Reservations(0, keys, Type.of(Integer.parseInt(words[0])).orElse(null), words[1]);
  }

  /** {@code TYPE HOLDER [PORT KEY]...}, between single spaces; empty if nobody is registered. */
  public String text() {
    var text = new StringBuilder((type == null ? 0 : type.code) + " " + holder);
    keys.forEach((port, key) -> text.append(" " + port + " " + Long.toHexString(key)));
    return keys.isEmpty() ? "" : text.toString();
  }

  /** Whether the port holds the reservation, alone or with others. */
  public boolean isHeldBy(String port) {
    return type != null && (type.isHeldByAll() ? keys.containsKey(port) : holder.equals(port));
  }

  /** Whether there is a reservation, and it gives the port full access. */
  boolean includes(String port) {
    return type != null && (type.admitsRegistrants() ? keys.containsKey(port) : isHeldBy(port));
  }

  boolean allows(String port, Access access) {
    return type == null
        || access == Access.STATUS
        || (access == Access.READ && type.letsOthersRead())
        || includes(port);
  }
}
