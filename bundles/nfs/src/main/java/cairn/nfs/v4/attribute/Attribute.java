package cairn.nfs.v4.attribute;

import cairn.nfs.v4.wire.Bitmap;
import java.util.List;

/** The attributes that this server knows, in the order of their numbers. */
public enum Attribute {
  SUPPORTED_ATTRS(0),
  TYPE(1),
  FH_EXPIRE_TYPE(2),
  CHANGE(3),
  SIZE(4),
  LINK_SUPPORT(5),
  SYMLINK_SUPPORT(6),
  NAMED_ATTR(7),
  FSID(8),
  UNIQUE_HANDLES(9),
  LEASE_TIME(10),
  RDATTR_ERROR(11),
  ACL(12),
  ACLSUPPORT(13),
  CANSETTIME(15),
  CASE_INSENSITIVE(16),
  CASE_PRESERVING(17),
  CHOWN_RESTRICTED(18),
  FILEHANDLE(19),
  FILEID(20),
  FILES_AVAIL(21),
  FILES_FREE(22),
  FILES_TOTAL(23),
  HOMOGENEOUS(26),
  MAXFILESIZE(27),
  MAXLINK(28),
  MAXNAME(29),
  MAXREAD(30),
  MAXWRITE(31),
  MODE(33),
  NO_TRUNC(34),
  NUMLINKS(35),
  OWNER(36),
  OWNER_GROUP(37),
  RAWDEV(41),
  SPACE_AVAIL(42),
  SPACE_FREE(43),
  SPACE_TOTAL(44),
  SPACE_USED(45),
  TIME_ACCESS(47),
  TIME_ACCESS_SET(48),
  TIME_CREATE(50),
  TIME_DELTA(51),
  TIME_METADATA(52),
  TIME_MODIFY(53),
  TIME_MODIFY_SET(54),
  MOUNTED_ON_FILEID(55),
  SUPPATTR_EXCLCREAT(75),
  FS_CHARSET_CAP(76),
  CLONE_BLKSIZE(77),
  CHANGE_ATTR_TYPE(79);

  public static final Bitmap WRITE_ONLY = of(TIME_ACCESS_SET, TIME_MODIFY_SET);

  static final List<Attribute> ALL = List.of(values());
  static final Bitmap SETTABLE =
      of(SIZE, ACL, MODE, OWNER, OWNER_GROUP, TIME_ACCESS_SET, TIME_CREATE, TIME_MODIFY_SET);
  static final Bitmap OF_SPACE =
      of(FILES_AVAIL, FILES_FREE, FILES_TOTAL, SPACE_AVAIL, SPACE_FREE, SPACE_TOTAL);

  private static final Bitmap IN_4_2 = of(values());
  private static final Bitmap IN_4_1 = IN_4_2.without(of(CLONE_BLKSIZE, CHANGE_ATTR_TYPE));

  private final int number;

  Attribute(int number) {
    this.number = number;
  }

  public static Bitmap of(Attribute... attributes) {
    Bitmap all = Bitmap.EMPTY;
    for (Attribute attribute : attributes) {
      all = all.with(attribute.number);
    }
    return all;
  }

  public static Bitmap supported(int minorVersion) {
    return minorVersion == 1 ? IN_4_1 : IN_4_2;
  }

  public boolean isIn(Bitmap bitmap) {
    return bitmap.has(number);
  }
}
