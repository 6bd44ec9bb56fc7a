package cairn.fs.format;

/** The inodes that are the same in every volume. One that is still free is an empty file. */
public final class ReservedInodes {
  /** A bitmap of the inodes in use, from {@link #FIRST_ORDINARY} on. */
  public static final long INODE_MAP = 1;

  public static final long ROOT = 2;

  /** A key tree of (inode, directory, cookie), for every name but a file's primary one. */
  public static final long ALTERNATE_NAMES = 3;

  /** Set aside for files that are open but have no name. */
  public static final long ORPHANS = 4;

  /** A key tree of (id, top directory, 0) for each qtree. */
  public static final long QTREES = 6;

  /** A key tree of (qtree, the two halves of a UUID) for each that shows a snapshot. */
  public static final long SHOWN_QTREES = 7;

  /** A key tree of (inode, 0, 0) for each LUN. */
  public static final long LUNS = 8;

  public static final long FIRST_ORDINARY = 32;

  public static final long ROOT_GENERATION = 1;

  private ReservedInodes() {}
}
