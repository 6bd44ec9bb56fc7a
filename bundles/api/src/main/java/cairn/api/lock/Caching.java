package cairn.api.lock;

/**
 * What a client may keep to itself under a lease: data that it has read, data that it has written,
 * and opens that its programs have closed.
 */
public enum Caching {
  NONE(0),
  READ(1),
  READ_HANDLE(3),
  READ_WRITE(5),
  ALL(7);

  public static final int READ_BIT = 1;
  public static final int HANDLE_BIT = 2;
  public static final int WRITE_BIT = 4;

  private final int bits;

  Caching(int bits) {
    this.bits = bits;
  }

  /** Nothing can be cached without reads. Unknown bits are ignored. */
  public static Caching of(int bits) {
    return switch (bits & ALL.bits) {
      case READ_BIT -> READ;
      case READ_BIT | HANDLE_BIT -> READ_HANDLE;
      case READ_BIT | WRITE_BIT -> READ_WRITE;
      case READ_BIT | HANDLE_BIT | WRITE_BIT -> ALL;
      default -> NONE;
    };
  }

  /** As SMB numbers them. */
  public int bits() {
    return bits;
  }

  /** Whether it has any of these bits. */
  public boolean has(int anyBit) {
    return (bits & anyBit) != 0;
  }

  public Caching without(int lostBits) {
    return of(bits & ~lostBits);
  }

  /** Whether it allows all that another does. */
  public boolean includes(Caching other) {
    return (other.bits & ~bits) == 0;
  }
}
