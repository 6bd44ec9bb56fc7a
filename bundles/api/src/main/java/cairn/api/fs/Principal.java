package cairn.api.fs;

/**
 * Whom an entry of an {@link Acl} is about.
 *
 * @param id a uid or a gid; otherwise 0
 * @param sid the text of a foreign SID, of at most {@link #MAX_SID_CHARACTERS} in ASCII; otherwise
 *     empty
 */
public record Principal(Kind kind, int id, String sid) {
  public static final int MAX_SID_CHARACTERS = 190;

  /** Their order is part of the disk format. */
  public enum Kind {
    USER,
    GROUP,
    EVERYONE,
    /** Anybody but the guest, {@link Credentials#NOBODY}. */
    AUTHENTICATED,
    /**
     * Whoever owns the file. Such an entry replaces the owner's right to read and write the ACL.
     */
    OWNER,
    /** The members of whichever group the file has. */
    OWNING_GROUP,
    /** Nobody; it is inherited as the new file's owner. */
    CREATOR_OWNER,
    /** Nobody; it is inherited as the new file's group. */
    CREATOR_GROUP,
    /** Nobody on this filer. It is kept for the client that set it. */
    FOREIGN
  }

  public static Principal user(int uid) {
    return new Principal(Kind.USER, uid, "");
  }

  public static Principal group(int gid) {
    return new Principal(Kind.GROUP, gid, "");
  }

  /** One of the kinds that need no id. */
  public static Principal of(Kind kind) {
    return new Principal(kind, 0, "");
  }

  public static Principal foreign(String sid) {
    return new Principal(Kind.FOREIGN, 0, sid);
  }
}
