package cairn.api.fs;

/** The bits of an access mask. SMB and NFSv4 number them alike. */
public final class AccessMask {
  /** For a directory: list it. */
  public static final int READ_DATA = 0x1;

  /** For a directory: add a file. */
  public static final int WRITE_DATA = 0x2;

  /** For a directory: add a directory. */
  public static final int APPEND_DATA = 0x4;

  public static final int READ_EXTENDED = 0x8;
  public static final int WRITE_EXTENDED = 0x10;

  /** For a directory: search it. */
  public static final int EXECUTE = 0x20;

  public static final int DELETE_CHILD = 0x40;
  public static final int READ_ATTRIBUTES = 0x80;
  public static final int WRITE_ATTRIBUTES = 0x100;
  public static final int DELETE = 0x1_0000;
  public static final int READ_ACL = 0x2_0000;
  public static final int WRITE_ACL = 0x4_0000;
  public static final int WRITE_OWNER = 0x8_0000;
  public static final int SYNCHRONIZE = 0x10_0000;

  /** All of those. */
  public static final int ALL = 0x1f_01ff;

  public static final int GENERIC_ALL = 0x1000_0000;
  public static final int GENERIC_EXECUTE = 0x2000_0000;
  public static final int GENERIC_WRITE = 0x4000_0000;
  public static final int GENERIC_READ = 0x8000_0000;

  private static final int GENERIC = GENERIC_ALL | GENERIC_EXECUTE | GENERIC_WRITE | GENERIC_READ;
  private static final int COMMON = READ_ACL | SYNCHRONIZE;

  private AccessMask() {}

  /** A mask with each generic bit replaced by the rights that it stands for. */
  public static int specific(int mask) {
    int rights = mask & ~GENERIC;
    rights |= (mask & GENERIC_ALL) == 0 ? 0 : ALL;
    rights |= (mask & GENERIC_EXECUTE) == 0 ? 0 : COMMON | READ_ATTRIBUTES | EXECUTE;
    rights |= (mask & GENERIC_READ) == 0 ? 0 : COMMON | READ_ATTRIBUTES | READ_EXTENDED | READ_DATA;
    rights |=
        (mask & GENERIC_WRITE) == 0
            ? 0
            : COMMON | WRITE_ATTRIBUTES | WRITE_EXTENDED | WRITE_DATA | APPEND_DATA;
    return rights;
  }
}
