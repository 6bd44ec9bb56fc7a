package cairn.nfs.v4.state;

import cairn.api.fs.AccessMask;
import cairn.api.lock.OpenRequest;
import cairn.nfs.v4.wire.Status;

/** A share reservation. Both masks have a bit for reading, and above it one for writing. */
public record Share(int access, int deny) {
  public static final int READ = 1;
  public static final int WRITE = 2;

  private static final int BOTH = READ | WRITE;

  /** Above the mask of access are wishes about delegations. */
  private static final int WISHES = 0x3_ff00;

  /** Checks the two masks of an OPEN or OPEN_DOWNGRADE. */
  public static Share of(int accessAndWishes, int deny) {
    int access = accessAndWishes & ~WISHES;
    Status.INVAL.unless(access > 0 && access <= BOTH && (deny & ~BOTH) == 0);
    return new Share(access, deny);
  }

  public boolean reads() {
    return (access & READ) != 0;
  }

  public boolean writes() {
    return (access & WRITE) != 0;
  }

  public Stake stake() {
    return deny == 0 ? Stake.OPENS : Stake.DENIALS;
  }

  Share plus(Share other) {
    return new Share(access | other.access, deny | other.deny);
  }

  boolean excludes(Share other) {
    return ((access & other.deny) | (deny & other.access)) != 0;
  }

  /** As an {@link AccessMask}. */
  int mask() {
    return (reads() ? AccessMask.READ_DATA : 0) | (writes() ? AccessMask.WRITE_DATA : 0);
  }

  /** As the lock service has it, whose bits are the same. */
  int sharing() {
    return OpenRequest.SHARE_ALL & ~deny;
  }
}
