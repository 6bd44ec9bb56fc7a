package cairn.api.fs;

import java.util.List;

/**
 * An access control list. A file that has one is judged by it alone, for every protocol, and its
 * mode is only a summary. Setting other permission bits replaces what it allows, and keeps its
 * denials of other users and groups and what it passes on. A file that is made in a directory with
 * inheritable entries gets those; the mode that was asked for is laid over them only if it shuts
 * out the group, or all others whom they would admit.
 *
 * @param control the bits below, and others of the low 16, which are only kept
 * @param entries in the order in which they count
 */
public record Acl(int control, List<Entry> entries) {
  public static final int MAX_ENTRIES = 1024;

  /** There is no list, and everybody may do everything. */
  public static final int NULL = 0x1;

  /** What inherits from it has its entries marked {@link Entry#INHERITED}. */
  public static final int AUTO_INHERITED = 0x400;

  /** It is to take no entries from its parent. */
  public static final int PROTECTED = 0x1000;

  /** Set in the place of an ACL, it removes the file's. */
  public static final Acl ABSENT = new Acl(-1, List.of());

  /** What an entry does. Their order is part of the disk format; the last two are only kept. */
  public enum Type {
    ALLOW,
    DENY,
    AUDIT,
    ALARM
  }

  /**
   * One entry.
   *
   * @param flags the bits below, and others of the low 8, which are only kept
   * @param mask see {@link AccessMask}
   */
  public record Entry(Type type, int flags, int mask, Principal who) {
    public static final int FILES_INHERIT = 0x1;
    public static final int DIRECTORIES_INHERIT = 0x2;
    public static final int NO_PROPAGATE = 0x4;
    public static final int INHERIT_ONLY = 0x8;
    public static final int INHERITED = 0x10;
  }

  public Acl {
    entries = List.copyOf(entries);
  }
}
