package cairn.fs.format;

import cairn.api.storage.Quotas;
import cairn.api.storage.Quotas.Kind;
import cairn.api.storage.Quotas.Target;
import cairn.fs.format.Inode.Small;

/**
 * Whose usage is counted, as a u64: 2 bits for tree (0), user (1) or group (2), 30 bits of qtree,
 * all ones for the whole volume, and the uid or gid.
 */
public final class UsageKey {
  public static final int MAX_QTREE = (1 << 30) - 2;

  private static final int QTREE_MASK = (1 << 30) - 1;

  private UsageKey() {}

  public static long of(Target target) {
    return of(target.kind(), target.qtree(), target.id());
  }

  public static Target target(long key) {
    int qtree = (int) (key >>> 32) & QTREE_MASK;
    return new Target(
        Kind.values()[(int) (key >>> 62)],
        qtree == QTREE_MASK ? Quotas.WHOLE_VOLUME : qtree,
        (int) key);
  }

  /** The keys under which an inode counts; none unless clients can see it. */
  public static long[] of(Inode inode) {
    return inode.isVisible()
        ? of(inode.get(Small.QTREE), inode.get(Small.UID), inode.get(Small.GID))
        : new long[0];
  }

  public static long[] of(int qtree, int uid, int gid) {
    long[] keys = new long[qtree == 0 ? 3 : 6];
    for (int at = 0; at < keys.length; at += 3) {
      int scope = at == 0 ? Quotas.WHOLE_VOLUME : qtree;
      keys[at] = of(Kind.TREE, scope, 0);
      keys[at + 1] = of(Kind.USER, scope, uid);
      keys[at + 2] = of(Kind.GROUP, scope, gid);
    }
    return keys;
  }

  private static long of(Kind kind, int qtree, int id) {
    return (long) kind.ordinal() << 62
        | (long) (qtree & QTREE_MASK) << 32
        | Integer.toUnsignedLong(id);
  }
}
